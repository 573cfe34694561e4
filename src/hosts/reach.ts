import { messageOf } from "../base/errors";
import { formatDuration } from "../base/text";
import { deadlineAfter, pause, throwIfAborted } from "../base/time";
import type { Scope } from "../context/context";
import { checkHost } from "./address";
import { callOver, openLine } from "./call";
import { brokenLineOf } from "./failures";
import { hasFolder } from "./folders";
import { type HostRow, lookUpHost } from "./hosts";

/** Tries the line now, and throws the cause and the fix unless the host can be used. */
export async function reachHost(scope: Scope, host: string): Promise<HostRow> {
  checkHost(host);
  const ask = async (): Promise<unknown> =>
    callOver(await openLine(scope, host, true), scope, host, { title: hasFolder.title, input: "/" });
  // A line that seemed whole may only now turn out to have broken, while the host is there.
  const wasWhole = lookUpHost(scope, host)?.lostAt === null;
  await ask().catch((error) => (wasWhole && brokenLineOf(error) ? ask() : Promise.reject(error)));
  return lookUpHost(scope, host) as HostRow;
}

const LOOK_AGAIN_MS = 250;

/**
 * Does the work anew each time that this host's line breaks under it, once the keeper has the line back. It gives up when
 * one break has lasted for so many seconds, of which zero means never.
 */
export async function despiteBreaks<Result>(
  scope: Scope,
  host: string,
  seconds: number,
  work: () => Promise<Result>,
): Promise<Result> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (brokenLineOf(error) !== host) throw error;
      const limit = seconds > 0 ? `, for up to ${formatDuration(seconds * 1000)}` : "";
      scope.warn(`${messageOf(error)}. mu waits for the line${limit}, and then begins that step again`);
    }
    for (const deadline = deadlineAfter(seconds); ; ) {
      await pause(LOOK_AGAIN_MS);
      throwIfAborted(scope.signal);
      try {
        (await openLine(scope, host)).destroy();
        break;
      } catch (error) {
        if (Date.now() >= deadline || !brokenLineOf(error)) throw error;
      }
    }
  }
}
