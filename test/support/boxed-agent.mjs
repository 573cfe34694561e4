// A full-screen program with an input box and a clock. It drops what is typed until the file in its argument exists,
// and a message that comes during a turn cuts that turn short.
import { existsSync } from "node:fs";

const rule = "─".repeat(30);
const history = [];
let [draft, turn, tick] = ["", undefined, 0];
const isLoading = () => !existsSync(process.argv[2]);

function draw() {
  const spinner = "◐◓◑◒"[tick++ % 4];
  const above = [...history, ...(turn ? [spinner] : []), rule];
  const box = [...above, `> ${draft}`, rule, new Date().toTimeString().slice(0, 8)];
  const rows = isLoading() ? [`${spinner} Initializing...`] : box;
  process.stdout.write(`\x1b[H${rows.join("\x1b[K\r\n")}\x1b[J\x1b[${above.length + 1};${draft.length + 3}H`);
}

function submit() {
  const text = draft;
  draft = "";
  history.push(`you: ${text}`);
  clearTimeout(turn);
  turn = setTimeout(() => {
    history.push(text.toUpperCase());
    turn = undefined;
  }, 800);
}

process.stdin.setRawMode(true).on("data", (keys) => {
  for (const key of isLoading() ? "" : String(keys)) {
    if (key === "\r") submit();
    else draft += key;
  }
});
setInterval(draw, 70);
