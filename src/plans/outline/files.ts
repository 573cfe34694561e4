import type { Line } from "../markdown-lines";

const FILES_LABEL =
  /^(?:[-*+] |#+ )?\*{0,2}(?:(?:new|target|modified) )?files?(?:\(s\))?(?: to \w+| changed| touched)?\*{0,2}(?::\*{0,2}|$)(.*)/i;
const LIST_ITEM = /^[-*+] (?!\[.\])(?:\*{0,2}[\w /]{1,20}\*{0,2}:\*{0,2} )?(.*)/;

/** The paths that open a text, less any line numbers. What follows them is a remark, and may name other things. */
function leadingPaths(text: string): string[] {
  const paths: string[] = [];
  for (const word of text.trim().split(/[\s,]+/, 100)) {
    const path = word
      .slice(0, 300)
      .replaceAll("`", "")
      .replace(/:[\dL~].*|[.;:]$/, "");
    const isPath = word.startsWith("`") ? /^`[^`]+`/.test(word) : /\w\/|\.\w+$/.test(path);
    if (isPath && !/^[~/(]|:/.test(path)) paths.push(path);
    else if (!/^(and|&|\+|[\d-]+`?)$/.test(word)) break;
  }
  return paths;
}

/** The paths after a `Files:` label, on its line or in a list below it. */
export function listedFiles(body: Line[]): string[] | undefined {
  const files = new Set<string>();
  let list: "none" | "expected" | "open" = "none";
  for (const { text, isLiteral } of body) {
    const line = isLiteral ? "```" : text.trim();
    const inline = FILES_LABEL.exec(line)?.[1];
    const listed = list === "none" ? undefined : LIST_ITEM.exec(line)?.[1];
    for (const path of leadingPaths(inline ?? listed ?? "")) files.add(path);
    if (inline !== undefined) list = inline.trim() ? "none" : "expected";
    else if (listed !== undefined) list = "open";
    else if (line || list === "open") list = "none";
  }
  return files.size > 0 ? [...files] : undefined;
}

/** The paths that sentences mention, less those of the plan's own documents, which are read and not changed. */
export function mentionedFiles(sentences: string[]): string[] | undefined {
  const words = sentences.flatMap((sentence) => sentence.slice(0, 2000).split(/[\s`,;:()"']+/));
  const paths = words
    .map((word) => word.replace(/\.$/, ""))
    .filter((word) => /^[\w.@-]+\/[\w./@-]+$/.test(word) && /\w\.[a-z]{1,8}$/.test(word))
    .filter((path) => !/^(specs|contracts|\.\.)\//.test(path));
  return paths.length > 0 ? [...new Set(paths)] : undefined;
}
