import { MusterError, step } from "../base/errors";
import type { Scope } from "../context/context";

// A pause is kept beside the run's options, and not with the settings, so that no undo begins or ends one.

export const isPaused = ({ store, workstream }: Scope): boolean =>
  store.number("SELECT paused_at FROM runs WHERE workstream_id = ?", workstream.id) > 0;

export function setPaused({ store, workstream, now }: Scope, paused: boolean): void {
  store.run(
    `INSERT INTO runs (workstream_id, paused_at) VALUES (?, ?) ON CONFLICT DO UPDATE SET paused_at = excluded.paused_at`,
    workstream.id,
    paused ? now() : null,
  );
}

export function refuseIfPaused(scope: Scope, held: string): void {
  if (isPaused(scope))
    throw new MusterError("PausedError", `${scope.workstream.name} is paused, so ${held}`, [
      step("go on", "mu resume"),
    ]);
}
