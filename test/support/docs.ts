import { readFileSync } from "node:fs";
import { join } from "node:path";
import { shellLine } from "../../src/base/shell";
import { MU, ROOT } from "./crew";

export const readDoc = (path) => readFileSync(join(ROOT, path), "utf8");

/** The text of each fenced block in this language. */
export const blocksOf = (markdown, language = "sh") =>
  [...markdown.matchAll(/^```(\w*)\n(.*?)^```$/gms)].filter(([, its]) => its === language).map(([, , text]) => text);

/** Makes `mu` a command in the crew's shells, as an installation would. */
export function putOnPath(crew) {
  crew.write("../bin/mu", `#!/bin/sh\nexec ${shellLine([process.execPath, MU])} "$@"\n`, 0o755);
  crew.env.PATH = `${crew.root}/bin:${crew.env.PATH}`;
}
