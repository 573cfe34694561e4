import { commandFor } from "../adapters/cli-key";
import { adapterNamed } from "../adapters/registry";
import { accountFor } from "../agents/account";
import { chooseProgram } from "../agents/program";
import { restsOf } from "../agents/rests";
import { findRole, isRole, mayEdit } from "../agents/roles";
import { MusterError, messageOf, step } from "../base/errors";
import type { Scope } from "../context/context";
import { parseCrew, type Seat } from "./crew-plan";
import type { Accounts } from "./rules/round";
import type { Run } from "./run-state";

/** Adds what its role says to each seat whose key is a role's name. */
export async function withRoles(scope: Scope, seats: Seat[]): Promise<Seat[]> {
  for (const seat of seats) {
    if (!seat.key || adapterNamed(seat.key) || !isRole(scope, seat.key)) continue;
    const role = await findRole(scope, seat.key);
    seat.role = { mayEdit: mayEdit(role), cli: role.cli, env: role.env, model: role.model };
  }
  return seats;
}

/** Fails on a list that could not be started, since otherwise that would show only at night. */
export async function readFallback(scope: Scope): Promise<Run["fallback"]> {
  const list = scope.workstream.fallback;
  const seats = list ? await withRoles(scope, parseCrew(list, 0, "--fallback")) : [];
  const unknown = seats.find(({ key = "", role }) => !role && !commandFor(scope.env, key));
  if (unknown)
    throw new MusterError("UsageError", `The fallback ${unknown.key} is no known CLI, role or program on PATH`, [
      step("choose another, or '' for none", "mu workstream set --fallback <list>"),
    ]);
  return { list, seats };
}

/** A person who sees a run wait may give it a fallback there and then. */
export async function followFallback(run: Run): Promise<void> {
  const list = run.scope.workstream.fallback;
  if (list === run.fallback.list) return;
  run.fallback = await readFallback(run.scope).catch((error) => {
    run.scope.warn(`The run keeps the fallback that it had: ${messageOf(error)}`);
    return { ...run.fallback, list };
  });
}

/** Undefined for a seat that cannot be started, which the step that starts it will report. */
function accountOfSeat({ scope, options: { command } }: Run, { key, role }: Seat): string | undefined {
  try {
    const program = chooseProgram(
      scope,
      key && !role ? { cli: key } : { command, cli: command ? undefined : role?.cli },
    );
    return accountFor(program.cli, role ?? {});
  } catch (error) {
    if (error instanceof MusterError) return undefined;
    throw error;
  }
}

export function readAccounts(run: Run): Accounts {
  const rests = restsOf(run.scope);
  const fallback = run.fallback.seats;
  const ofSeats = new Map<string, string>();
  for (const seat of rests.length > 0 ? [...run.crew, ...fallback] : []) {
    const account = accountOfSeat(run, seat);
    if (account) ofSeats.set(seat.key ?? "", account);
  }
  return { rests, fallback, ofSeats };
}
