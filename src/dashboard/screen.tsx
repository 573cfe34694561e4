import { Box, type Key, Transform, useInput } from "ink";
import { type ReactElement, useCallback, useRef } from "react";
import type { Press } from "./keys";
import type { Size } from "./layout";
import { readPointing } from "./mouse";
import type { Block } from "./panel";

const ARROWS = { upArrow: "up", downArrow: "down", leftArrow: "left", rightArrow: "right" };
const JUMPS = { pageUp: "pageUp", pageDown: "pageDown", home: "home", end: "end" };
const EDITS = { return: "enter", escape: "escape", tab: "tab", backspace: "backspace", delete: "backspace" };
const NAMED_KEYS: Partial<Record<keyof Key, string>> = { ...ARROWS, ...JUMPS, ...EDITS };
const CTRL_KEYS = { "\x03": "ctrl-c", "\x15": "ctrl-u", "\x17": "ctrl-w" };
const EDIT_CODES = { "\r": "enter", "\n": "enter", "\t": "tab", "\x7f": "backspace", "\b": "backspace" };
const CONTROLS: Record<string, string> = { ...EDIT_CODES, ...CTRL_KEYS };
const PASTE_START = "[200~";
const PASTE_END = "[201~";
/** A terminal with no SGR reports sends this, and then the button and the cell as letters, which must not act as keys. */
const OLD_MOUSE_REPORT = "[M";

function keysIn(input: string, key: Key): string[] {
  if (key.tab && key.shift) return ["shift-tab"];
  const named = Object.entries(NAMED_KEYS).find(([flag]) => key[flag as keyof Key]);
  if (named) return [named[1]];
  if (key.ctrl) return [`ctrl-${input}`];
  // An escape sequence that ink does not know is ignored. Keys that were typed fast come as one input.
  if (key.meta || /^\[[\d;<?]+\D$/.test(input)) return [];
  return [...input].map((letter) => CONTROLS[letter] ?? letter);
}

interface Props {
  size: Size;
  blocks: Block[];
  onPress(press: Press): void;
}

export function Screen({ size, blocks, onPress }: Props): ReactElement {
  const isPasting = useRef(false);
  const isInOldReport = useRef(false);
  const onInput = useCallback(
    (input: string, key: Key): void => {
      const pointing = readPointing(input);
      const wasInOldReport = isInOldReport.current;
      isInOldReport.current = !isPasting.current && input === OLD_MOUSE_REPORT;
      if (wasInOldReport || isInOldReport.current) return;
      if (input === PASTE_START || input === PASTE_END) isPasting.current = input === PASTE_START;
      else if (isPasting.current) onPress({ pasted: input });
      else if (pointing) onPress(pointing);
      else for (const each of keysIn(input, key)) onPress({ key: each });
    },
    [onPress],
  );
  useInput(onInput);
  return (
    <Box {...size}>
      {blocks.map(({ x, y, width, height, lines }) => (
        <Box key={`${x},${y},${height}`} position="absolute" marginLeft={x} marginTop={y} width={width} height={height}>
          {/* ink keeps every text that it has measured for good, so it is given only blank lines to measure. */}
          <Transform transform={(_, index) => lines[index] ?? ""}>{lines.map(() => " ").join("\n")}</Transform>
        </Box>
      ))}
    </Box>
  );
}
