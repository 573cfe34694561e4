import { openContext, type ProcessContext, type Scope } from "../context/context";
import { afterCommit } from "../crew/after-commit";
import { reconcile } from "../crew/reconcile";
import { ensureWorkstream } from "../workstreams/ensure";
import { resolveScope } from "../workstreams/scope";
import { type Settings, viewWorkstream, type WorkstreamView } from "../workstreams/settings";

// For a face whose process lives on. Each call opens the database afresh, as an invocation of the command does.

export interface Call extends ProcessContext {
  workstreamName?: string;
}

export async function operate<Result>(
  { workstreamName, ...surroundings }: Call,
  work: (scope: Scope) => Result | Promise<Result>,
): Promise<Result> {
  const context = openContext(surroundings);
  try {
    const scope = await resolveScope(context, workstreamName);
    await reconcile(scope);
    const result = await work(scope);
    await afterCommit(scope);
    return result;
  } finally {
    context.store.close();
  }
}

/** Makes the workstream if there is none, and applies the settings. */
export async function setUp({ workstreamName, ...surroundings }: Call, settings: Settings): Promise<WorkstreamView> {
  const context = openContext(surroundings);
  try {
    return viewWorkstream((await ensureWorkstream(context, workstreamName, settings)).workstream);
  } finally {
    context.store.close();
  }
}

/** The result of an operation that gives one, and then takes it as received. */
export async function receive<Result>(handOver: AsyncIterable<Result>): Promise<Result> {
  const results: Result[] = [];
  for await (const result of handOver) results.push(result);
  return results[0] as Result;
}
