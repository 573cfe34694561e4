import { accessSync, constants } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { tryOr } from "./errors";
import { isFile } from "./paths";

export type Environment = Record<string, string | undefined>;

/** One word of a shell line, whatever it holds. */
export const quote = (word: string): string =>
  /^[\w@%+:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

export const shellLine = (words: string[]): string => words.map(quote).join(" ");

const QUOTED = /'[^']*'|"(?:[^"\\]|\\.)*"|\\./gs;
const WORD = new RegExp(`(?:${QUOTED.source}|[^\\s'"\\\\])+`, "gs");
const ASSIGNMENT = /^[A-Za-z_]\w*=/;

const unquote = (part: string): string => {
  if (part.startsWith("\\")) return part.slice(1);
  return part.startsWith("'") ? part.slice(1, -1) : part.slice(1, -1).replace(/\\(["\\$`])/g, "$1");
};

/** The words of a shell line without their quotes. Nothing is expanded. */
export const wordsOf = (line: string): string[] =>
  (line.match(WORD) ?? []).map((word) => word.replace(QUOTED, unquote));

/** Whether `exec` can stand before the line: it is one command, and starts with its program. */
export const isSimpleCommand = (line: string): boolean =>
  !ASSIGNMENT.test(line.trim()) && !/^\s*exec\s/.test(line) && !/[;&|(){}\n#]/.test(line.replace(QUOTED, ""));

/** The name of the program that a shell line runs. */
export const programOf = (line: string): string =>
  basename(wordsOf(line).find((word) => !ASSIGNMENT.test(word) && word !== "env" && word !== "exec") ?? "");

function isProgram(path: string): boolean {
  accessSync(path, constants.X_OK);
  return isFile(path);
}

export const isOnPath = (program: string, env: Environment): boolean =>
  (env.PATH ?? "").split(delimiter).some((folder) => tryOr(() => isProgram(join(folder, program)), false));
