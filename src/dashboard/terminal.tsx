import { Writable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { type Instance, render } from "ink";
import type { Press } from "./keys";
import type { Size } from "./layout";
import type { Block } from "./panel";
import { Screen } from "./screen";

const CSI = "\x1b[";
// TAKE switches to the alternate screen, hides the cursor, and turns wrapping off, and bracketed paste and the mouse on.
const TAKE = `${CSI}?1049h${CSI}?25l${CSI}?7l${CSI}?2004h${CSI}?1000h${CSI}?1006h`;
const GIVE_BACK = `${CSI}0m${CSI}?1006l${CSI}?1000l${CSI}?2004l${CSI}?7h${CSI}?25h${CSI}?1049l`;

/** The whole terminal, from `take` until `giveBack`, which also runs if the process ends in any other way. */
export class Terminal {
  private ink: Instance | undefined;
  private drawn: string[] = [];
  private changed: boolean[] = [];

  constructor(private readonly onPress: (press: Press) => void) {}

  get size(): Size {
    return { width: process.stdout.columns || 80, height: process.stdout.rows || 24 };
  }

  take(): void {
    process.on("exit", this.giveBack);
    process.stdout.write(TAKE);
    this.forget();
    // By itself ink would clear the terminal and its scrollback for each full-height frame. In debug mode it hands over
    // each frame at once, to be written row by row.
    const frames = new Writable({
      decodeStrings: false,
      write: (frame: string, _, done) => {
        this.paint(frame);
        done();
      },
    });
    const stdout = Object.defineProperty(frames, "columns", { get: () => this.size.width }) as NodeJS.WriteStream;
    const options = { stdout, debug: true, exitOnCtrlC: false, patchConsole: false, isScreenReaderEnabled: false };
    this.ink = render(<Screen size={{ width: 1, height: 1 }} blocks={[]} onPress={this.onPress} />, options);
  }

  readonly giveBack = (): void => {
    const { ink } = this;
    if (!ink) return;
    this.ink = undefined;
    process.off("exit", this.giveBack);
    process.stdout.write(GIVE_BACK);
    ink.unmount();
  };

  /** Also stops reading keys, which would otherwise be taken from the program that has the terminal next. */
  async release(): Promise<void> {
    this.giveBack();
    await nextTurn();
    process.stdin.pause();
    await nextTurn();
  }

  /** After a resize, nothing is known of what the terminal shows. */
  forget(): void {
    this.drawn = [];
  }

  /** ink's cost is by the character, so it is given only the rows that changed. */
  draw(blocks: Block[]): void {
    const { size } = this;
    const rows = Array.from({ length: size.height }, (_, row) =>
      blocks.flatMap(({ y, lines }) => lines[row - y] ?? []).join("\n"),
    );
    this.changed = rows.map((row, index) => row !== this.drawn[index]);
    this.drawn = rows;
    if (!this.changed.includes(true)) return;
    const changes = blocks.map((block) => ({
      ...block,
      lines: block.lines.map((line, index) => (this.changed[block.y + index] ? line : "")),
    }));
    this.ink?.rerender(<Screen size={size} blocks={changes} onPress={this.onPress} />);
    this.changed = [];
  }

  private paint(frame: string): void {
    const rows = frame
      .split("\n")
      .map((row, index) => (this.changed[index] ? `${CSI}${index + 1}H${CSI}2K${row}` : ""));
    if (rows.some(Boolean)) process.stdout.write(`${CSI}?2026h${rows.join("")}${CSI}?2026l`);
  }
}
