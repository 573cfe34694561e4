import type { Site } from "../context/context";
import type { Luggage } from "./protocol";

export type ErrandWork<Input, Result> = (site: Site, input: Input, luggage: Luggage) => Result | Promise<Result>;

/** A step that touches the files or processes of one machine. With no host it is a plain call. */
export interface Errand<Input = never, Result = unknown> {
  (site: Site, host: string | null, input: Input, luggage?: Luggage): Promise<Result>;
  title: string;
  work: ErrandWork<Input, Result>;
}

/**
 * Its input and result must be plain JSON. A broken line can end it at any moment, as a kill can any other step.
 * `outpost/errands.ts` lists them all.
 */
export function errand<Input, Result>(title: string, work: ErrandWork<Input, Result>): Errand<Input, Result> {
  const send = async (site: Site, host: string | null, input: Input, luggage: Luggage = {}): Promise<Result> =>
    host === null
      ? work(site, input, luggage)
      : ((await (await import("./call")).callHost(site, host, { title, input }, luggage)) as Result);
  return Object.assign(send, { title, work });
}
