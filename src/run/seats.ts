import { commandFor } from "../adapters/cli-key";
import { adapterNamed } from "../adapters/registry";
import { accountFor } from "../agents/account";
import { chooseProgram, type Program } from "../agents/program";
import { restsOf } from "../agents/rests";
import { findRole, isRole, mayEdit } from "../agents/roles";
import { MusterError, messageOf, step } from "../base/errors";
import type { Scope } from "../context/context";
import { parseCrew, type Seat, seatId } from "./crew-plan";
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

const SEAT_SETTINGS = ["fallback", "reviewer"] as const;
type SeatSetting = (typeof SEAT_SETTINGS)[number];

/** Fails on a setting that could not be started, since otherwise that would show only at night. */
export async function readSeats(scope: Scope, setting: SeatSetting): Promise<Run[SeatSetting]> {
  const list = scope.workstream[setting];
  const seats = list ? await withRoles(scope, parseCrew(list, 0, `--${setting}`)) : [];
  const unknown = seats.find(({ key, role, host }) => key && !role && !host && !commandFor(scope.env, key));
  if (unknown)
    throw new MusterError("UsageError", `The ${setting} ${unknown.key} is no known CLI, role or program on PATH`, [
      step(
        "choose another, or '' for none",
        `mu workstream set --${setting} ${setting === "fallback" ? "<list>" : "<key>"}`,
      ),
    ]);
  return { list, seats };
}

/** A person who sees a run wait may give it a fallback or another reviewer there and then. */
export async function followSeats(run: Run): Promise<void> {
  for (const setting of SEAT_SETTINGS) {
    const list = run.scope.workstream[setting];
    if (list === run[setting].list) continue;
    run[setting] = await readSeats(run.scope, setting).catch((error) => {
      run.scope.warn(`The run keeps the ${setting} that it had: ${messageOf(error)}`);
      return { ...run[setting], list };
    });
  }
}

/** The run's `--command` is for its workers, so a reviewer's role keeps a CLI of its own. */
export const commandOfReviewer = ({ options }: Run, { role }: Seat): string | undefined =>
  role?.cli ? undefined : options.command;

export const programOfSeat = (scope: Scope, { key, role, host }: Seat, command: string | undefined): Program =>
  chooseProgram(scope, key && !role ? { cli: key, host } : { command, cli: command ? undefined : role?.cli, host });

/** Undefined for a seat that cannot be started, which the step that starts it will report. */
export function accountOfSeat(scope: Scope, seat: Seat, command: string | undefined): string | undefined {
  try {
    return accountFor(programOfSeat(scope, seat, command).cli, seat.role ?? {}, seat.host);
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
    const account = accountOfSeat(run.scope, seat, run.options.command);
    if (account) ofSeats.set(seatId(seat), account);
  }
  return { rests, fallback, ofSeats };
}
