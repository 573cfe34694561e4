import type { Profile } from "../agents/account";
import { MusterError, step } from "../base/errors";
import { splitHost } from "../workstreams/named-hosts";

/** One kind of agent that a run may start, and how many of it. No key means the default CLI. */
export interface Seat {
  key?: string;
  count: number;
  /** Where they run. None means this machine. */
  host?: string;
  /** Set when the key is a role's name. One that may not edit takes only the tasks that name it. */
  role?: Profile & { mayEdit: boolean; cli?: string };
}

/** Tells seats apart: the same key on two machines makes two. */
export const seatId = ({ key, host }: { key?: string | null; host?: string | null }): string =>
  `${key ?? ""}${host ? `@${host}` : ""}`;

/** The seat that a run started an agent for, if one did. */
export const seatOf = ({ seat, host }: { seat: string | null; host: string | null }): string | undefined =>
  seat === null ? undefined : seatId({ key: seat, host });

const MOST_AGENTS = 100;

/** Reads `claude:2,codex:4@big,:2@small`. With no list, the crew is `size` agents of the default CLI. */
export function parseCrew(list: string | null, size: number, flag = "--crew"): Seat[] {
  const seats = (list?.split(",") ?? []).map((entry): Seat => {
    const { seat, host } = splitHost(entry, flag);
    const [whole, key, count = "1"] = /^([\w.+-]+)?(?::([1-9]\d*))?$/.exec(seat) ?? [];
    if (entry && whole !== undefined) return { key, count: Number(count), host };
    throw new MusterError(
      "UsageError",
      `${flag} cannot hold "${entry}": give CLI keys or roles, each with a count and a host if you like`,
      [step("for example", `mu run ${flag} claude:2,codex:4@big`)],
    );
  });
  const crew = seats.length > 0 ? seats : [{ count: size }];
  if (sizeOf(crew) < 1 || sizeOf(crew) > MOST_AGENTS)
    throw new MusterError("LimitError", `A crew has from 1 to ${MOST_AGENTS} agents`);
  return crew;
}

/**
 * The seats of a run that has a `--command`. That is for the seats that have no key. If all have one, it takes the place
 * of the whole list, though never so that work which was meant for a host starts here.
 */
export function crewForCommand(list: string | null, size: number): Seat[] {
  if (!list || !/@|(^|,):/.test(list)) return parseCrew(null, size);
  const seats = parseCrew(list, size);
  return seats.some(({ key }) => !key) ? seats : seats.map(({ count, host }) => ({ count, host }));
}

export const sizeOf = (crew: Seat[]): number => crew.reduce((sum, { count }) => sum + count, 0);

/** The seats that the present agents, given by their seats' ids, leave empty: one of each kind before a second of any. */
export function emptySeats(crew: Seat[], present: string[]): Seat[] {
  const unseated = [...present];
  const rounds = Array.from({ length: Math.max(...crew.map(({ count }) => count)) }, (_, round) =>
    crew.filter(({ count }) => count > round),
  );
  const empty = rounds.flat().filter((seat) => {
    const index = unseated.indexOf(seatId(seat));
    if (index >= 0) unseated.splice(index, 1);
    return index < 0;
  });
  return empty.slice(0, Math.max(0, empty.length - unseated.length));
}
