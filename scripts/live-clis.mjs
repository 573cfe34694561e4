// Installs the pinned agent CLIs for the live tests, outside the package's own dependencies.
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { run } from "./system.mjs";

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
export const PINS = readJson(join(import.meta.dirname, "../test/live/support/pins.json"));
export const CLI_FOLDER = join(homedir(), ".cache", "muster-live");

/** Installs those that the folder lacks at the pinned version, and gives the folder of their commands. */
export function installClis(keys, folder) {
  const bin = join(folder, "node_modules", ".bin");
  const isInstalled = (key) =>
    existsSync(join(bin, key)) &&
    readJson(join(folder, "node_modules", PINS[key].name, "package.json")).version === PINS[key].version;
  const wanted = keys.filter((key) => !isInstalled(key)).map((key) => `${PINS[key].name}@${PINS[key].version}`);
  if (wanted.length > 0) {
    console.error(`Installing ${wanted.join(", ")} in ${folder}.`);
    mkdirSync(folder, { recursive: true });
    run("npm", ["install", `--prefix=${folder}`, "--save-exact", "--no-audit", "--no-fund", ...wanted], {
      cwd: folder,
    });
  }
  return bin;
}
