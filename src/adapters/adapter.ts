import type { Reading, Screen } from "./screen";

/** All that mu knows of one agent CLI. */
export interface Adapter {
  /** Its name in `--cli`, which is also its program's. */
  key: string;
  launch(options: { model?: string }): { args: string[] };
  readScreen(screen: Screen): Reading;
  /** The text as it must be pasted for one Enter to submit it. */
  prepare(text: string): string;
}
