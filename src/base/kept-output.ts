/** A command's output is kept whole up to about 4 MB. Beyond that its middle goes. */
const KEPT = { first: 1_000_000, last: 3_000_000 };

export class KeptOutput {
  private first = "";
  private last = "";
  private dropped = 0;

  add(chunk: string): void {
    if (this.first.length < KEPT.first) this.first += chunk;
    else this.last += chunk;
    // Cutting copies the text, so it is done seldom.
    if (this.last.length > 2 * KEPT.last) this.cut();
  }

  private cut(): void {
    this.dropped += Math.max(0, this.last.length - KEPT.last);
    this.last = this.last.slice(-KEPT.last);
  }

  toString(): string {
    this.cut();
    const mark = this.dropped > 0 ? `\n[… ${this.dropped} characters were not kept]\n` : "";
    return this.first + mark + this.last;
  }
}
