import { quote } from "../base/shell";

const ON_LINUX = /read-only file system|\bEROFS\b/i;
const ON_MACOS = /operation not permitted|\bEPERM\b/i;

/** The last absolute path in a line, which in a copy or a move is the one that was written. */
function pathIn(line: string): string | undefined {
  const quoted = [...line.matchAll(/['"‘`](\/[^'"’`]+)['"’`]/g)].at(-1);
  return (quoted ?? [...line.matchAll(/(?:^|\s)(\/[^\s:,]+)/g)].at(-1))?.[1];
}

/** What to do, if a confined command's output shows that it was refused a write. `allowed` is the setting as it is. */
export function hintAtRefusedWrite(output: string, allowed: string[]): string | undefined {
  const refusal = process.platform === "darwin" ? ON_MACOS : ON_LINUX;
  const lines = output.split("\n").filter((line) => refusal.test(line));
  if (lines.length === 0) return undefined;
  const path = lines.map(pathIn).find((each) => each !== undefined);
  const others = allowed.map((each) => `${quote(each)},`).join("");
  const where = path ? ` to ${path}` : "";
  return `The sandbox refused a write${where}. If that is needed, the lead can allow it: mu workstream set --allow-write ${others}<path>`;
}
