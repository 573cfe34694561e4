import type { Profile } from "../agents/account";
import { MusterError, step } from "../base/errors";

/** One kind of agent that a run may start, and how many of it. No key means the default CLI. */
export interface Seat {
  key?: string;
  count: number;
  /** Set when the key is a role's name. One that may not edit takes only the tasks that name it. */
  role?: Profile & { mayEdit: boolean; cli?: string };
}

const MOST_AGENTS = 100;

/** Reads `claude:2,codex`. With no list, the crew is `size` agents of the default CLI. */
export function parseCrew(list: string | null, size: number, flag = "--crew"): Seat[] {
  const seats = (list?.split(",") ?? []).map((entry): Seat => {
    const [, key, count = "1"] = /^([\w.+-]+)(?::([1-9]\d*))?$/.exec(entry) ?? [];
    if (key) return { key, count: Number(count) };
    throw new MusterError(
      "UsageError",
      `${flag} cannot hold "${entry}": give CLI keys or roles, each with a count if you like`,
      [step("for example", `mu run ${flag} claude:2,codex`)],
    );
  });
  const crew = seats.length > 0 ? seats : [{ count: size }];
  if (sizeOf(crew) < 1 || sizeOf(crew) > MOST_AGENTS)
    throw new MusterError("LimitError", `A crew has from 1 to ${MOST_AGENTS} agents`);
  return crew;
}

export const sizeOf = (crew: Seat[]): number => crew.reduce((sum, { count }) => sum + count, 0);

/** The seats that the present agents, given by their keys, leave empty: one of each kind before a second of any. */
export function emptySeats(crew: Seat[], present: string[]): Seat[] {
  const unseated = [...present];
  const rounds = Array.from({ length: Math.max(...crew.map(({ count }) => count)) }, (_, round) =>
    crew.filter(({ count }) => count > round),
  );
  const empty = rounds.flat().filter(({ key }) => {
    const index = unseated.indexOf(key ?? "");
    if (index >= 0) unseated.splice(index, 1);
    return index < 0;
  });
  return empty.slice(0, Math.max(0, empty.length - unseated.length));
}
