import { createHash } from "node:crypto";
import { existsSync, linkSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tryOr } from "../base/errors";
import { randomToken } from "../base/text";

/** A file with this text in the sandbox's own folder. It is named for its text, so one that is in use never changes. */
export function fileHolding(folder: string, text: string): string {
  const path = join(folder, "files", createHash("sha256").update(text).digest("hex").slice(0, 16));
  if (existsSync(path)) return path;
  const draft = `${path}.${randomToken()}`;
  mkdirSync(join(folder, "files"), { recursive: true, mode: 0o700 });
  writeFileSync(draft, text, { mode: 0o600 });
  // A rename would replace the file of another process that is just mounting it, and that mount would fail.
  tryOr(() => linkSync(draft, path), undefined);
  rmSync(draft);
  return path;
}
