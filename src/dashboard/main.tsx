import "./lean-runtime";
import { once } from "node:events";
import { MusterError } from "../base/errors";
import type { Context, Workstream } from "../context/context";
import { STEPS_TO_START } from "../workstreams/first-steps";
import { allWorkstreams, currentWorkstream } from "../workstreams/scope";
import { Dashboard } from "./dashboard";
import { drawFrame } from "./frame";
import { onPress } from "./keys";
import { warnOrThrow } from "./repeat";
import { Terminal } from "./terminal";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"];

/** Undefined when the person has to choose. */
async function firstWorkstream(context: Context, name: string | undefined): Promise<Workstream | undefined> {
  if (name === undefined && allWorkstreams(context).length === 0)
    throw new MusterError("WorkstreamNotFoundError", "There is no workstream to show yet", STEPS_TO_START);
  return currentWorkstream(context, name).catch((error) => {
    if (error instanceof MusterError && error.name === "AmbiguousWorkstreamError") return undefined;
    throw error;
  });
}

/** Runs the dashboard on this process's terminal, until a key or a signal ends it. */
export async function openDashboard(context: Context, workstreamName?: string): Promise<void> {
  const workstream = await firstWorkstream(context, workstreamName);
  const ending = new AbortController();
  const ended = once(ending.signal, "abort");
  const pending = new Set<Promise<void>>();
  const failures: unknown[] = [];
  let isDrawDue = false;

  const quit = (): void => ending.abort();
  function keep(work: Promise<void>): void {
    const kept = work.catch((error) => {
      failures.push(error);
      quit();
    });
    pending.add(kept);
    void kept.then(() => pending.delete(kept));
  }
  function guarded(work: () => void): void {
    if (ending.signal.aborted) return;
    const warn = (message: string): void => dashboard.say(message, "red");
    keep((async () => work())().catch((error) => warnOrThrow({ ...context, warn }, error)));
  }
  function draw(): void {
    isDrawDue = false;
    dashboard.update();
    terminal.draw(drawFrame(dashboard, terminal.size));
  }
  function redraw(): void {
    if (!isDrawDue) setImmediate(guarded, draw);
    isDrawDue = true;
  }
  function repaint(): void {
    terminal.forget();
    redraw();
  }
  async function lend(work: () => Promise<unknown>): Promise<void> {
    await terminal.release();
    try {
      await work();
    } finally {
      guarded(() => terminal.take());
      redraw();
    }
  }

  const terminal = new Terminal((press) =>
    guarded(() => {
      onPress(dashboard, press, terminal.size);
      // The next key may come before the next frame, and acts on what this one selected.
      dashboard.update();
      redraw();
    }),
  );
  const dashboard = new Dashboard({ ...context, signal: ending.signal }, { redraw, keep, lend, quit });
  if (workstream) dashboard.open(workstream);
  else dashboard.chooseWorkstream();

  for (const name of SIGNALS) process.on(name, quit);
  // A terminal that has gone fails every read and write.
  for (const stream of [process.stdin, process.stdout]) stream.on("error", quit);
  process.stdin.on("end", quit);
  process.stdout.on("resize", repaint);
  guarded(() => {
    terminal.take();
    draw();
  });
  await ended;

  dashboard.view?.close();
  await terminal.release();
  // A landing winds down by itself, and another signal now ends the process at once.
  for (const name of SIGNALS) process.off(name, quit);
  await Promise.all(pending);
  if (failures.length > 0) throw failures[0];
}
