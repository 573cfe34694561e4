import { messageOf } from "../base/errors";
import { oneLine } from "../base/text";
import { checkCount, PlanError } from "./plan";

/** The key under which every parsed object holds the line that it starts on. */
export const LINE = "\0";

function parse(text: string, firstLine: number, isOneLine: boolean): unknown {
  let plain: unknown;
  try {
    plain = JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = isOneLine ? firstLine : position ? text.slice(0, Number(position)).split("\n").length : undefined;
    throw new PlanError(line, `This is not valid JSON: ${oneLine(messageOf(error)).replace(/ in JSON at .*/, "")}`);
  }
  if (Array.isArray(plain)) checkCount(plain.length);
  return JSON.parse(markLines(text, firstLine));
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
  if (!isJsonLines) return [parse(text, 1, false)];
  const lines = text.split("\n");
  checkCount(lines.filter((line) => line.trim()).length);
  return lines.flatMap((line, index) => (line.trim() ? [parse(line, index + 1, true)] : []));
}
