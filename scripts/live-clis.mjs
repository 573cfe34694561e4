// Installs agent CLIs for the live tests, outside the package's own dependencies.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { fromCondaForge } from "./conda.mjs";
import { stop } from "./live-seal.mjs";
import { run } from "./system.mjs";

const readPins = (file) => JSON.parse(readFileSync(join(import.meta.dirname, "../test/live/support", file), "utf8"));

export const PINS = readPins("pins.json");
/** Agents that mu has no adapter for. They are installed and tried only when MU_LIVE_CLIS names them. */
export const UNADAPTED_PINS = readPins("unadapted.json");
export const CLI_FOLDER = join(homedir(), ".cache", "muster-live");

export function newestOf(pin) {
  return { ...pin, version: execFileSync("npm", ["view", pin.name, "version"], { encoding: "utf8" }).trim() };
}

function nodeFor({ name, node }) {
  if (Number.parseInt(process.versions.node, 10) >= node) return process.execPath;
  const bin = fromCondaForge(`nodejs=${node}`, `nodejs-${node}`, "node");
  if (!bin) stop(`${name} needs Node ${node}. Use that, or install micromamba, which fetches it from conda-forge.`);
  return join(bin, "node");
}

const quote = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** Each version has a folder of its own, so that a try of the newest leaves the pinned one as it is. */
function install(key, pin) {
  const wanted = `${pin.name}@${pin.version}`;
  const folder = join(CLI_FOLDER, wanted.replace("/", "+"));
  const program = join(folder, "node_modules", ".bin", key);
  if (!existsSync(program)) {
    console.error(`Installing ${wanted} in ${folder}.`);
    mkdirSync(folder, { recursive: true });
    run("npm", ["install", `--prefix=${folder}`, "--no-audit", "--no-fund", "--loglevel=error", wanted], {
      cwd: folder,
    });
  }
  if (!pin.node) return join(program, "..");
  // Only the CLI gets the newer Node: mu's SQLite addon is built for this one.
  const bin = join(folder, "bin");
  mkdirSync(bin, { recursive: true });
  writeFileSync(join(bin, key), `#!/bin/sh\nexec ${quote(nodeFor(pin))} ${quote(program)} "$@"\n`, { mode: 0o755 });
  return bin;
}

/** Installs what is missing of `{ key: pin }`, and gives a PATH on which those come first. */
export const installClis = (pins) =>
  [...Object.entries(pins).map(([key, pin]) => install(key, pin)), process.env.PATH].join(delimiter);
