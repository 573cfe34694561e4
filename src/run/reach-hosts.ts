import { adapterNamed } from "../adapters/registry";
import { agentsOf } from "../agents/agent";
import { MusterError, step } from "../base/errors";
import { sideBySide } from "../base/side-by-side";
import { brokenLineOf, checkHostStep } from "../hosts/failures";
import { lookUpHost } from "../hosts/hosts";
import { hasProgram } from "../hosts/programs";
import { reachHost } from "../hosts/reach";
import { needsPerson } from "../hosts/ssh";
import { claimsOf } from "../tasks/queries";
import { sandboxErrand } from "../workspaces/create";
import { checkCanHost } from "../workspaces/hosted/check-project";
import { tellOfBreak } from "./lost-host";
import { hostsNeededBy } from "./read-lines";
import type { Run } from "./run-state";
import { commandOfReviewer, programOfSeat } from "./seats";

/** A run that goes on from another, as after a kill or a single round, waits for a line as that one would have. */
function goesOnWith({ scope, takenUp }: Run, host: string): boolean {
  const isAtWork = agentsOf(scope).some((agent) => agent.host === host && claimsOf(scope, agent.name).length > 0);
  return takenUp !== undefined || isAtWork;
}

/** Only a command of one word is looked for, since a longer one may be any shell line. */
async function checkPrograms(run: Run, host: string): Promise<void> {
  const { scope, crew, fallback, reviewer, options } = run;
  const seats = [
    ...[...crew, ...fallback.seats].map((seat) => ({ seat, command: options.command })),
    ...reviewer.seats.map((seat) => ({ seat, command: commandOfReviewer(run, seat) })),
  ].filter(({ seat }) => seat.host === host);
  for (const program of new Set(seats.map(({ seat, command }) => programOfSeat(scope, seat, command).command))) {
    if (!/^[\w.+-]+$/.test(program) || (await hasProgram(scope, host, program))) continue;
    const asUser = step(`or if ${program} is a user there, put an @ before it`, `mu run --crew @${program}@${host}`);
    throw new MusterError("HostError", `The log-in shell of ${host} finds no ${program}`, [
      checkHostStep(host),
      ...(adapterNamed(program) || program === options.command ? [] : [asUser]),
    ]);
  }
}

async function reachOrWait(run: Run, host: string): Promise<void> {
  try {
    await reachHost(run.scope, host);
    await checkPrograms(run, host);
    if (run.scope.workstream.sandbox === "on") await sandboxErrand(run.scope, host, null);
  } catch (error) {
    const row = lookUpHost(run.scope, host);
    if (!row || !brokenLineOf(error) || needsPerson(row.reason ?? "") || !goesOnWith(run, host)) throw error;
    tellOfBreak(run, row);
  }
}

/** Throws for a host that cannot be used, before any work has started in its place. */
export async function reachHosts(run: Run, start: string): Promise<void> {
  const hosts = hostsNeededBy(run);
  if (hosts.length > 0) await checkCanHost(run.scope, start);
  await sideBySide(hosts.map((host) => reachOrWait(run, host)));
}
