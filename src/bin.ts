#!/usr/bin/env node
import { accessSync, constants, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { version } from "../package.json";
import { wordPositions } from "./cli/words";

// Loads the bundled command through V8's code cache, which spares each invocation most of its compile time.

type Main = (argv: string[], onVerbDone: (words: string[]) => void) => Promise<void>;

const bundle = join(import.meta.dirname, "cli.cjs");
const argv = process.argv.slice(2);
// V8 checks only the source's length, so the name tells builds apart.
const build = `${process.versions.v8}-${process.arch}-${statSync(bundle).mtimeMs}`;

function cacheFolder(): string {
  try {
    accessSync(import.meta.dirname, constants.W_OK);
    return join(import.meta.dirname, "cache");
  } catch {
    return join(process.env.XDG_CACHE_HOME || join(process.env.HOME ?? import.meta.dirname, ".cache"), "muster");
  }
}

// A cache holds only the functions that had run, so each verb has its own.
const cacheFile = (words: string[]): string => join(cacheFolder(), `${build}-${words.join("-").replace(/\W/g, "_")}`);

function readCache(words: string[]): Buffer | undefined {
  try {
    return readFileSync(cacheFile(words));
  } catch {
    return undefined;
  }
}

function writeCache(words: string[], script: Script): void {
  const partial = `${cacheFile(words)}.${process.pid}`;
  try {
    mkdirSync(cacheFolder(), { recursive: true });
    writeFileSync(partial, script.createCachedData());
    renameSync(partial, cacheFile(words));
  } catch {
    // With no cache the command is only slower.
  }
}

function runCommand(): void {
  const typed = wordPositions(argv).map((position) => argv[position] ?? "");
  const cachedData = readCache(typed) ?? readCache(typed.slice(0, 1));
  const script = new Script(readFileSync(bundle, "latin1"), { filename: bundle, cachedData });
  const loaded = { exports: {} as { main: Main } };
  script.runInThisContext()(loaded, require, import.meta.dirname);
  void loaded.exports.main(argv, (words) => {
    // `mu` alone is a verb that was not typed.
    if (!cachedData || script.cachedDataRejected) writeCache(typed.length > 0 ? words : [], script);
  });
}

if (argv[0] === "--version" || argv[0] === "-V")
  console.log(argv.includes("--json") ? JSON.stringify({ version }) : version);
else runCommand();
