import { renderToString, Text } from "ink";
import type { Context } from "../context/context";
import { readState } from "../crew/state";
import { resolveScope } from "../workstreams/scope";

/** One frame, with the workstream's progress. */
export async function drawProgress(context: Context, workstreamName?: string): Promise<string> {
  const { counts } = await readState(await resolveScope(context, workstreamName));
  return renderToString(<Text>{`${counts.closed} of ${counts.tasks} closed`}</Text>);
}
