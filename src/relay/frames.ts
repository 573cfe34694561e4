import { MusterError, usageError } from "../base/errors";
import { isObject, parseJson } from "../base/json";
import { MAX_TEXT_BYTES } from "../base/limits";

// The relay's wire format, for any stream of bytes. A frame is its length in four bytes, and then that much JSON.

/** The client's first frame on each connection. The id stays the same when it connects again. */
export interface Opening {
  id: string;
  args: string[];
  /** The number of the last order that it has had. A server that has replaced a killed one goes on from there. */
  after?: number;
}

/** The client's answer to a numbered frame, which also says that it has dealt with every earlier one. */
export interface Answer {
  to: number;
  /** What it read, in base64. */
  data?: string;
  /** Why it could not read that. */
  failure?: string;
}

export type Question =
  /** A whole file, or stdin for `-`. The client opens it, with the client's own rights. */
  | { kind: "read"; path: string; limit: number }
  /** The next piece of stdin, which is empty at its end. */
  | { kind: "input" }
  /** Whether all that came before has been printed. */
  | { kind: "confirm" };

export type Order = Question | { kind: "print"; descriptor: 1 | 2; text: string } | { kind: "exit"; code: number };

/** Orders are numbered from 1, so that a client which connects again can skip those that it has had. */
export type NumberedOrder = Order & { number: number };

const HEADER_BYTES = 4;
/** Room for any command line that the system lets a program have. Of a longer text, the verb then says the limit. */
export const MAX_OPENING_BYTES = 4 * MAX_TEXT_BYTES;
/** A reader may go one chunk past its limit, which is how it shows that a file is too long. */
const ANSWER_SLACK_BYTES = 128 * 1024;

/** The size of the largest answer that holds so many bytes. */
export const roomForAnswer = (bytes: number): number => Math.ceil((bytes * 4) / 3) + ANSWER_SLACK_BYTES;

export function encodeFrame(frame: Opening | Answer | NumberedOrder): Buffer {
  const body = Buffer.from(JSON.stringify(frame));
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32BE(body.length);
  return Buffer.concat([header, body]);
}

const malformed = (why: string): MusterError => usageError(`That is no call of mu's relay: ${why}`);

/** Cuts a stream into frames, wherever its chunks begin and end. */
export class FrameReader {
  private chunks: Buffer[] = [];
  private buffered = 0;
  private length: number | undefined;

  /** `limit` is asked as each frame begins, so one that is too long is refused before any of it is waited for. */
  constructor(private readonly limit: () => number) {}

  *read(chunk: Buffer): Generator<Record<string, unknown>> {
    this.chunks.push(chunk);
    this.buffered += chunk.length;
    while (this.buffered >= (this.length ?? HEADER_BYTES)) {
      if (this.length === undefined) {
        this.length = this.checked(this.take(HEADER_BYTES).readUInt32BE());
        continue;
      }
      const frame = parseJson(this.take(this.length).toString());
      this.length = undefined;
      if (!isObject(frame)) throw malformed("a frame must be a JSON object");
      yield frame;
    }
  }

  private checked(length: number): number {
    const limit = this.limit();
    if (length <= limit) return length;
    const message = `The call is ${length} bytes, and the relay takes ${limit}: put its text in a file, and give the path`;
    throw new MusterError("LimitError", message);
  }

  private take(count: number): Buffer {
    const all = (this.chunks.length === 1 && this.chunks[0]) || Buffer.concat(this.chunks);
    this.chunks = all.length > count ? [all.subarray(count)] : [];
    this.buffered -= count;
    return all.subarray(0, count);
  }
}

const isArgument = (word: unknown): word is string => typeof word === "string" && !word.includes("\0");
const isTextOrAbsent = (value: unknown): value is string | undefined =>
  value === undefined || typeof value === "string";

/** Only these fields are taken, so nothing else that a client says, such as who it is, has any effect. */
export function toOpening({ id, args, after }: Record<string, unknown>): Opening {
  if (typeof id !== "string" || !/^[\w-]{1,64}$/.test(id)) throw malformed("it has no id");
  if (!Array.isArray(args) || !args.every(isArgument)) throw malformed("its arguments must be a list of texts");
  return typeof after === "number" && Number.isSafeInteger(after) ? { id, args, after } : { id, args };
}

export function toAnswer({ to, data, failure }: Record<string, unknown>): Answer {
  if (typeof to !== "number" || !Number.isSafeInteger(to) || !isTextOrAbsent(data) || !isTextOrAbsent(failure))
    throw malformed("an answer was expected");
  return { to, data, failure };
}
