import type { Writable } from "node:stream";
import { MusterError, usageError } from "../base/errors";
import { type Answer, encodeFrame, type NumberedOrder, type Order, type Question, roomForAnswer } from "./frames";

/** The most that a client reads of its stdin at once. */
const PIECE_BYTES = 64 * 1024;

const interrupted = (): MusterError => new MusterError("InterruptedError", "Interrupted, since its caller went away");

interface OpenQuestion {
  number: number;
  resolve(data: Buffer): void;
  reject(error: Error): void;
}

/** One call, which outlasts any one connection: what it has told its client is kept until the client has answered. */
export class Exchange {
  /** The largest answer that has been asked for. A client that connects again repeats its last one. */
  answerLimit: number = roomForAnswer(PIECE_BYTES);
  private readonly controller = new AbortController();
  private unanswered: NumberedOrder[] = [];
  private question: OpenQuestion | undefined;
  private line: Writable | undefined;
  private abandonTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly lingerMs: number,
    private readonly mayBeCutOff: () => boolean = () => false,
    private count = 0,
  ) {}

  /** Aborts once the client has been gone for too long. */
  get signal(): AbortSignal {
    return this.controller.signal;
  }

  get hasEnded(): boolean {
    return this.unanswered.at(-1)?.kind === "exit";
  }

  attach(line: Writable): void {
    clearTimeout(this.abandonTimer);
    this.line?.destroy();
    this.line = line;
    for (const order of this.unanswered) line.write(encodeFrame(order));
  }

  detach(line: Writable): void {
    if (line !== this.line) return;
    this.line = undefined;
    if (!this.hasEnded) this.linger();
  }

  tell(order: Order): void {
    if (this.hasEnded) return;
    const numbered = { ...order, number: ++this.count };
    this.unanswered.push(numbered);
    this.line?.write(encodeFrame(numbered));
  }

  /** One question is open at a time. */
  ask(question: Question): Promise<Buffer> {
    if (this.signal.aborted) return Promise.reject(interrupted());
    if (question.kind === "read") this.answerLimit = Math.max(this.answerLimit, roomForAnswer(question.limit));
    this.tell(question);
    return new Promise((resolve, reject) => {
      this.question = { number: this.count, resolve, reject };
    });
  }

  hear({ to, data = "", failure }: Answer): void {
    // The exit code stays, as the answer to any later call with this id.
    this.unanswered = this.unanswered.filter(({ number, kind }) => number > to || kind === "exit");
    const { question } = this;
    if (question?.number !== to) return;
    this.question = undefined;
    if (failure === undefined) question.resolve(Buffer.from(data, "base64"));
    else question.reject(usageError(failure));
  }

  private linger(): void {
    this.abandonTimer = setTimeout(() => (this.mayBeCutOff() ? this.linger() : this.abandon()), this.lingerMs).unref();
  }

  private abandon(): void {
    this.controller.abort();
    this.question?.reject(interrupted());
    this.question = undefined;
  }
}
