import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { randomToken } from "./text";

/** Whoever reads or runs the file meanwhile gets the old text or the new one, and never a part. */
export function replaceFile(path: string, text: string, mode = 0o600): void {
  const draft = `${path}.${randomToken()}`;
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  writeFileSync(draft, text, { mode });
  renameSync(draft, path);
}
