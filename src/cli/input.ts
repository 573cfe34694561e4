import { closeSync, openSync, readSync } from "node:fs";
import { decodeText } from "../base/decode";
import { codeOf, MusterError, messageOf, usageError } from "../base/errors";
import { MAX_TEXT_BYTES } from "../base/limits";
import { blockFor } from "../base/time";

function readUpTo(descriptor: number, limit: number): Buffer {
  const chunks: Buffer[] = [];
  for (let total = 0; total <= limit; ) {
    const chunk = Buffer.allocUnsafe(64 * 1024);
    try {
      const size = readSync(descriptor, chunk);
      if (size === 0) break;
      chunks.push(Buffer.from(chunk.subarray(0, size)));
      total += size;
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      blockFor(5);
    }
  }
  return Buffer.concat(chunks);
}

/** A file's text, or stdin's for `-`. It stops at the limit, so an endless input is refused at once. */
export function readInput(path: string, limit = MAX_TEXT_BYTES): string {
  const name = path === "-" ? "The standard input" : path;
  let bytes: Buffer;
  try {
    const descriptor = path === "-" ? 0 : openSync(path, "r");
    bytes = readUpTo(descriptor, limit);
    if (descriptor !== 0) closeSync(descriptor);
  } catch (error) {
    throw usageError(
      `${name} cannot be read: ${codeOf(error) === "ENOENT" ? "there is no such file" : messageOf(error)}`,
    );
  }
  if (bytes.length > limit)
    throw new MusterError("LimitError", `${name} is over the limit of ${limit / 2 ** 20} MiB (${limit} bytes)`);
  return decodeText(bytes);
}

/** A verb's text: as typed, from stdin for `-`, or from `--file`. */
export function readText(given: unknown, file: unknown, isRequired: boolean): string | undefined {
  const isEmpty = Array.isArray(given) && given.length === 0;
  const typed = given === undefined || isEmpty ? undefined : [given].flat().join(" ");
  if (typed !== undefined && file !== undefined) throw usageError("Give the text or --file, but not both");
  if (typeof file === "string") return readInput(file);
  if (typed === undefined && isRequired)
    throw usageError("The text is missing: type it, or give - to read stdin, or --file <path>");
  return typed === "-" ? readInput(typed) : typed;
}
