import type { Report, Transcript } from "../adapters/adapter";
import { adapterNamed } from "../adapters/registry";
import type { AgentRow } from "../agents/agent";
import { readingRecordsOf, sessionOf } from "../agents/conversation";
import { readShifted, shiftError } from "../agents/host-records";
import { keepCopy } from "../agents/record-copies";
import { parseJson } from "../base/json";
import { readingWithin } from "../base/reading-within";
import { pollFor } from "../base/time";
import type { Scope } from "../context/context";
import { type Errand, errand } from "../hosts/errand";

const RESET_WAIT_MS = 1000;

const readHook = (agent: AgentRow, json: string): Report | undefined =>
  adapterNamed(agent.adapter)?.readHook(parseJson(json));

/** A relayed hook can be here before its CLI has written the limit's reset time to the transcript. */
async function readPatiently(agent: AgentRow, json: string): Promise<Report | undefined> {
  const read = (): Report | undefined => readingRecordsOf(agent, () => readHook(agent, json));
  const lacksReset = (report?: Report): boolean =>
    report?.error?.kind === "limit" && report.error.resetsAt === undefined;
  const report = read();
  if (!lacksReset(report)) return report;
  await pollFor(() => !lacksReset(read()), RESET_WAIT_MS);
  return read();
}

interface Hook {
  agent: AgentRow;
  json: string;
  /** The caller's clock, by which all times are given. */
  now: number;
}

interface Read {
  report?: Report;
  transcript?: Transcript;
}

export const hookErrand: Errand<Hook, Read> = errand("read hook", async (site, { agent, json, now }: Hook) => {
  const byMs = now - Date.now();
  const report = await readPatiently(agent, json);
  return {
    report: report && { ...report, error: shiftError(report.error, byMs) },
    transcript: readShifted(site, agent, report?.session ?? sessionOf(agent), byMs),
  };
});

/**
 * A turn's outcome may be in files on the host. A receipt mostly needs none, and its sender is waiting for it.
 * If the line breaks meanwhile, the hook is run again once it is back.
 */
async function readFromHost(scope: Scope, agent: AgentRow, json: string): Promise<Report | undefined> {
  const plain = readingWithin([], () => readHook(agent, json));
  const isPlain = plain?.event === "prompt" || plain?.event === "dialog";
  if (isPlain && !adapterNamed(agent.adapter)?.looksUpTranscript) return plain;
  const { report, transcript } = await hookErrand(scope, agent.host, { agent, json, now: scope.now() });
  keepCopy(scope, agent, report?.session ?? sessionOf(agent), "transcript", transcript);
  return report;
}

/** What a CLI's own JSON says. */
export async function readCliReport(scope: Scope, agent: AgentRow, json = ""): Promise<Report | undefined> {
  if (agent.host !== null) return readFromHost(scope, agent, json);
  return scope.isRelayed ? readPatiently(agent, json) : readingRecordsOf(agent, () => readHook(agent, json));
}
