import { writeSync } from "node:fs";
import { codeOf } from "../base/errors";
import { blockFor } from "../base/time";

export type Write = (descriptor: 1 | 2, text: string) => void;

/** Returns once all of the text has been written. */
export function write(descriptor: 1 | 2, text: string): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      if (codeOf(error) === "EAGAIN") blockFor(2);
      else if (!["EPIPE", "EIO", "ECONNRESET"].includes(codeOf(error))) throw error;
      // The reader has closed the pipe, as `head` does, which is no failure.
      else if (descriptor === 1) process.exit(0);
      else return;
    }
  }
}
