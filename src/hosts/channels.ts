import { Duplex, type Readable, type Writable } from "node:stream";

// Many streams over the stdin and stdout of one ssh. A channel of ssh's own would cost a round trip to open, and a server
// may forbid it. A frame is its kind, its channel's number and its length, and then that many bytes.

const [OPEN, DATA, CLOSE, BEAT] = [0, 1, 2, 3];
const HEADER_BYTES = 9;
const BEAT_MS = 1000;

export interface ChannelOptions {
  /** The two ends number their channels from 1 and from 2, in steps of two. */
  firstNumber: 1 | 2;
  /** After so many seconds with nothing from the other end, the line counts as broken. */
  silentSeconds: number;
  onChannel(channel: Duplex): void;
  onBreak(wasSilent: boolean): void;
}

export class Channels {
  private readonly open = new Map<number, Duplex>();
  private readonly timer: NodeJS.Timeout;
  private nextNumber: number;
  private unread: Buffer = Buffer.alloc(0);
  private silentBeats = 0;
  isBroken = false;

  constructor(
    input: Readable,
    private readonly output: Writable,
    private readonly options: ChannelOptions,
  ) {
    this.nextNumber = options.firstNumber;
    input.on("data", (chunk: Buffer) => this.receive(chunk)).resume();
    for (const stream of [input, output]) stream.on("error", () => this.break()).on("close", () => this.break());
    // Beats are counted, and no clock is read, so that a machine which slept or stalled does not blame the other.
    this.timer = setInterval(() => {
      if (++this.silentBeats > options.silentSeconds) this.break(true);
      else this.send(BEAT, 0);
    }, BEAT_MS);
  }

  /** For at least so long, the other end has sent nothing. */
  get silentMs(): number {
    return (this.silentBeats - 1) * BEAT_MS;
  }

  /** On a broken line, the channel is closed from the start. */
  openChannel(): Duplex {
    const number = this.nextNumber;
    this.nextNumber += 2;
    this.send(OPEN, number);
    const channel = this.channelFor(number);
    return this.isBroken ? channel.destroy() : channel;
  }

  break(wasSilent = false): void {
    if (this.isBroken) return;
    this.isBroken = true;
    clearInterval(this.timer);
    this.options.onBreak(wasSilent);
    for (const channel of this.open.values()) channel.destroy();
  }

  private send(kind: number, number: number, bytes: Buffer = Buffer.alloc(0), onSent?: () => void): void {
    if (this.isBroken) return;
    const header = Buffer.alloc(HEADER_BYTES);
    header.writeUInt8(kind, 0);
    header.writeUInt32BE(number, 1);
    header.writeUInt32BE(bytes.length, 5);
    this.output.write(Buffer.concat([header, bytes]), onSent);
  }

  private channelFor(number: number): Duplex {
    const close = (done: () => void): void => {
      if (this.open.delete(number)) this.send(CLOSE, number);
      done();
    };
    const channel: Duplex = new Duplex({
      allowHalfOpen: false,
      read() {},
      // Each channel has one chunk on its way at a time, so a large file takes turns with the others.
      write: (chunk: Buffer, _, done) =>
        this.open.has(number) ? this.send(DATA, number, chunk, () => done()) : done(),
      final: (done) => {
        channel.push(null);
        close(done);
      },
      destroy: (_, done) => close(() => done(null)),
    });
    this.open.set(number, channel);
    return channel;
  }

  private receive(chunk: Buffer): void {
    this.silentBeats = 0;
    this.unread = this.unread.length > 0 ? Buffer.concat([this.unread, chunk]) : chunk;
    while (this.unread.length >= HEADER_BYTES) {
      const end = HEADER_BYTES + this.unread.readUInt32BE(5);
      const [kind, number] = [this.unread.readUInt8(0), this.unread.readUInt32BE(1)];
      // Something on the host, such as a job that its log-in started, has written into the stream.
      if (kind > BEAT) this.break();
      if (this.isBroken || this.unread.length < end) return;
      this.handle(kind, number, this.unread.subarray(HEADER_BYTES, end));
      this.unread = this.unread.subarray(end);
    }
  }

  private handle(kind: number, number: number, bytes: Buffer): void {
    const channel = this.open.get(number);
    if (kind === OPEN) this.options.onChannel(this.channelFor(number));
    else if (kind === DATA && !channel?.writableEnded) channel?.push(bytes);
    else if (kind === CLOSE && this.open.delete(number)) channel?.push(null);
  }
}

/** Passes each one's bytes to the other, until either closes. */
export function splice(one: Duplex, other: Duplex): void {
  for (const [from, to] of [
    [one, other],
    [other, one],
  ] as const) {
    const endOther = (): void => void to.end().resume();
    from.on("error", () => from.destroy()).on("close", endOther);
    if (from.destroyed) endOther();
    else from.pipe(to);
  }
}
