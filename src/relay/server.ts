import type { Duplex } from "node:stream";
import { explainError } from "../base/errors";
import { Exchange } from "./exchange";
import { encodeFrame, FrameReader, MAX_OPENING_BYTES, type Opening, toAnswer, toOpening } from "./frames";

/** Runs one command line, and gives its exit code. */
export type Runner = (args: string[], exchange: Exchange, id: string) => Promise<number>;

/** How many calls are remembered after they have ended. */
const REMEMBERED = 1024;

/** Refuses a connection that does not speak the protocol. Its call, if it has one, may yet be taken up on another. */
function refuse(line: Duplex, error: unknown): void {
  const { message, exitCode } = explainError(error);
  const last = Number.MAX_SAFE_INTEGER;
  line.write(encodeFrame({ number: last - 1, kind: "print", descriptor: 2, text: `error: ${message}\n` }));
  line.end(encodeFrame({ number: last, kind: "exit", code: exitCode }), () => line.destroy());
}

/** The outer end of one agent's relay. It runs each id's call once, however often that is sent. */
export class RelayServer {
  private readonly running = new Map<string, Exchange>();
  private readonly ended = new Map<string, Exchange>();

  /** A call whose connection breaks goes on for `lingerMs`, and is then interrupted unless its client is back. */
  constructor(
    private readonly run: Runner,
    private readonly lingerMs: number,
    /** While this is so, a client that has gone may only be unable to come back, and its call goes on. */
    private readonly mayBeCutOff?: () => boolean,
  ) {}

  accept(line: Duplex): void {
    let exchange: Exchange | undefined;
    const reader = new FrameReader(() => exchange?.answerLimit ?? MAX_OPENING_BYTES);
    const onData = (chunk: Buffer): void => {
      try {
        for (const frame of reader.read(chunk)) {
          if (exchange) exchange.hear(toAnswer(frame));
          else {
            exchange = this.open(toOpening(frame));
            exchange.attach(line);
          }
        }
      } catch (error) {
        line.off("data", onData);
        exchange?.detach(line);
        refuse(line, error);
      }
    };
    line.on("data", onData);
    line.on("error", () => line.destroy());
    line.on("close", () => exchange?.detach(line));
  }

  private open({ id, args, after }: Opening): Exchange {
    const known = this.running.get(id) ?? this.ended.get(id);
    if (known) return known;
    const exchange = new Exchange(this.lingerMs, this.mayBeCutOff, after);
    this.running.set(id, exchange);
    void this.carryOut(id, args, exchange);
    return exchange;
  }

  private async carryOut(id: string, args: string[], exchange: Exchange): Promise<void> {
    const code = await this.run(args, exchange, id).catch((error) => {
      const { message, exitCode } = explainError(error);
      exchange.tell({ kind: "print", descriptor: 2, text: `error: ${message}\n` });
      return exitCode;
    });
    exchange.tell({ kind: "exit", code });
    this.running.delete(id);
    this.ended.set(id, exchange);
    const [oldest] = this.ended.keys();
    if (oldest !== undefined && this.ended.size > REMEMBERED) this.ended.delete(oldest);
  }
}
