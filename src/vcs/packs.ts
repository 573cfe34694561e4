import { closeSync, openSync, readSync } from "node:fs";
import { isFile } from "../base/paths";
import { presentIn, withFile } from "./clone/fetch";
import { git, type RepoLocation } from "./run";

// Objects travel between two machines' stores as a pack in a file.

/** git's own limit, below which it keeps a pack's objects loose. */
const MOST_LOOSE = 100;

/** Packs what `wanted` lead to, less what `known` do, which the other side must have. Those that are not here are skipped. */
export async function writePack(
  gitStore: RepoLocation,
  wanted: string[],
  known: string[],
  file: string,
): Promise<void> {
  const present = new Set(await presentIn(gitStore, [...wanted, ...known]));
  const missing = wanted.filter((id) => present.has(id) && !known.includes(id));
  if (missing.length === 0) return;
  const excluded = known.filter((id) => present.has(id));
  const input = [...missing, ...excluded.map((id) => `^${id}`)].map((line) => `${line}\n`).join("");
  const args = ["pack-objects", "--quiet", "--revs", "--thin", "--delta-base-offset", "--stdout"];
  await withFile(file, "w", (output) => git(gitStore, args, { input, output }));
}

function countObjects(file: string): number {
  const [descriptor, header] = [openSync(file, "r"), Buffer.alloc(12)];
  readSync(descriptor, header);
  closeSync(descriptor);
  return header.readUInt32BE(8);
}

/** Takes in a pack, if there is one. Unless it is trusted, each object is checked, and written only after all that it refers to. */
export async function readPack(gitStore: RepoLocation, file: string, { isTrusted = false } = {}): Promise<void> {
  if (!isFile(file)) return;
  const asLoose = ["unpack-objects", "-q", ...(isTrusted ? [] : ["--strict"])];
  const args = isTrusted && countObjects(file) > MOST_LOOSE ? ["index-pack", "--stdin", "--fix-thin"] : asLoose;
  await withFile(file, "r", (input) => git(gitStore, args, { input }));
}
