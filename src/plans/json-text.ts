import { toStrictJson } from "./lenient-json";
import { checkCount, PlanError } from "./plan";

/** The key under which every parsed object holds the line that it starts on. */
export const LINE = "\0";

function isStrict(text: string): boolean {
  let plain: unknown;
  try {
    plain = JSON.parse(text);
  } catch {
    return false;
  }
  if (Array.isArray(plain)) checkCount(plain.length);
  return true;
}

/** The text's one value, or none when it holds only comments. */
function parse(text: string, firstLine: number): unknown[] {
  if (isStrict(text)) return [JSON.parse(markLines(text, firstLine))];
  const strict = toStrictJson(text, firstLine);
  if (!strict) return [];
  if (!isStrict(strict)) throw new PlanError(firstLine, "This is not valid JSON");
  return [JSON.parse(markLines(strict, firstLine))];
}

// JSON.parse tells no positions, so each object of a valid text is given its line as one more field.
function markLines(text: string, firstLine: number): string {
  const pieces: string[] = [];
  const closesAtOnce = /\s*\}/y;
  let [line, copied, inString] = [firstLine, 0, false];
  for (let index = 0; index < text.length; index++) {
    const letter = text[index];
    if (letter === '"') inString = !inString;
    else if (letter === "\\") index++;
    else if (letter === "\n") line++;
    else if (letter === "{" && !inString) {
      closesAtOnce.lastIndex = index + 1;
      pieces.push(text.slice(copied, index + 1), `"\\u0000":${line}${closesAtOnce.test(text) ? "" : ","}`);
      copied = index + 1;
    }
  }
  return pieces.join("") + text.slice(copied);
}

/** The one value of a JSON text, or the value of each line of JSON Lines. */
export function parseValues(text: string): unknown[] {
  const isJsonLines = /^\s*\{[^\n]*\}[ \t]*\n\s*\S/.test(text) && !/^[^\n]*\n\s*[,\]}]/.test(text.trimStart());
  if (!isJsonLines) return parse(text, 1);
  const lines = text.split("\n");
  checkCount(lines.filter((line) => line.trim()).length);
  return lines.flatMap((line, index) => (line.trim() ? parse(line, index + 1) : []));
}

/** Whether a text starts as JSON does, below any comments. */
export function looksLikeJson(text: string): boolean {
  const start = text.slice(0, 100_000).replace(/^(?:\s+|\/\/.*|\/\*[\s\S]*?\*\/)*/, "");
  return /^(\{\s*(["}]|\/[/*])|\[\s*([{"\]]|\[\s*\{|\/[/*]))/.test(start);
}
