import { openContext } from "../context/context";
import { ensureWorkstream } from "../workstreams/ensure";
import { type Settings, viewWorkstream, type WorkstreamView } from "../workstreams/settings";
import type { Call, Work } from "./operate";
import { type Operation, resultsOf } from "./operation";
import { checkIsForWorkers } from "./workers";

// For the SDK and MCP, whose process lives on. Each call opens the database afresh and closes it, as the command does.

export async function closingAfter<Result>(call: Call, work: Work<Call, Result>): Promise<Result> {
  const opened: Call["opened"] = [];
  try {
    return await work({ ...call, opened });
  } finally {
    for (const store of opened) store.close();
  }
}

/** A stream is read to its end, which is how `inbox` and `ask` learn that their one result was received. */
export const perform = <Input, Result>(
  operation: Operation<Input, Result>,
  call: Call,
  input: Input,
): Promise<Result> =>
  closingAfter(call, async (tracked) => {
    if (call.isRelayed) checkIsForWorkers("this tool", operation, input as object);
    const results: Result[] = [];
    for await (const result of resultsOf(await operation.execute(tracked, input))) results.push(result);
    return results[0] as Result;
  });

/** Makes the workstream if there is none, and applies the settings. */
export const setUp = (call: Call, settings: Settings): Promise<WorkstreamView> =>
  closingAfter(call, async (tracked) =>
    viewWorkstream((await ensureWorkstream(openContext(tracked), call.workstreamName, settings)).workstream),
  );
