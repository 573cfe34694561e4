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

const nameOf = (path: string): string => (path === "-" ? "The standard input" : path);

/** A file's bytes, or stdin's for `-`. It stops just past the limit, so an endless input is refused at once. */
export function readBytes(path: string, limit: number): Buffer {
  try {
    const descriptor = path === "-" ? 0 : openSync(path, "r");
    const bytes = readUpTo(descriptor, limit);
    if (descriptor !== 0) closeSync(descriptor);
    return bytes;
  } catch (error) {
    throw usageError(
      `${nameOf(path)} cannot be read: ${codeOf(error) === "ENOENT" ? "there is no such file" : messageOf(error)}`,
    );
  }
}

export function toText(bytes: Buffer, path: string, limit: number): string {
  if (bytes.length > limit)
    throw new MusterError("LimitError", `${nameOf(path)} is over the limit of ${limit / 2 ** 20} MiB (${limit} bytes)`);
  return decodeText(bytes);
}

export const readInput = (path: string, limit = MAX_TEXT_BYTES): string => toText(readBytes(path, limit), path, limit);

/** Gives the text of one of the caller's files, or of its stdin for `-`. */
export type Read = (path: string, limit: number) => Promise<string>;

/** A verb's text: as typed, from stdin for `-`, or from `--file`. */
export async function readText(
  given: unknown,
  file: unknown,
  isRequired: boolean,
  read: Read,
): Promise<string | undefined> {
  const isEmpty = Array.isArray(given) && given.length === 0;
  const typed = given === undefined || isEmpty ? undefined : [given].flat().join(" ");
  if (typed !== undefined && file !== undefined) throw usageError("Give the text or --file, but not both");
  if (typeof file === "string") return read(file, MAX_TEXT_BYTES);
  if (typed === undefined && isRequired)
    throw usageError("The text is missing: type it, or give - to read stdin, or --file <path>");
  return typed === "-" ? read(typed, MAX_TEXT_BYTES) : typed;
}
