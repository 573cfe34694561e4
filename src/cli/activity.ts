import { fstatSync } from "node:fs";
import { exitCodeOf } from "../base/errors";
import { formatDuration } from "../base/text";
import { printWarning, showStatus } from "./output";
import type { Verb } from "./verb";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];

/** Aborts on the first Ctrl-C, and ends the process on the second. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  // The listener stays, because execa takes a signal that nobody listens to for one that must end the process.
  for (const name of SIGNALS)
    process.on(name, () =>
      controller.signal.aborted ? process.exit(exitCodeOf("InterruptedError")) : controller.abort(),
    );
  return controller.signal;
}

/** Shows what a slow verb is doing, and says what a Ctrl-C leaves. Returns a function that stops the display. */
export function showActivity({ activity, ifInterrupted }: Verb, json: boolean): () => void {
  if (ifInterrupted)
    process.once("SIGINT", () => {
      printWarning(`Interrupted. ${ifInterrupted}`, json);
      process.exit(exitCodeOf("InterruptedError"));
    });
  if (!activity || json || !fstatSync(2).isCharacterDevice() || !process.stderr.isTTY) return () => {};
  const began = Date.now();
  const timer = setInterval(() => showStatus(`${activity}… ${formatDuration(Date.now() - began)}`), 1000);
  return () => {
    clearInterval(timer);
    showStatus("");
  };
}
