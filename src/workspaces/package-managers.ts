import { join } from "node:path";
import { quote, wordsOf } from "../base/shell";

export interface PackageManager {
  program: string;
  /** The file that lists the dependencies. Managers that share one are rivals, of which a project uses one. */
  manifest: string;
  lockfiles: string[];
  /** Installs what the lockfile says, and never changes it. */
  frozen: string;
  /** For a workspace with no lockfile, since the project does not commit it. */
  unlocked: string;
  /** What an install leaves in the project. */
  makes: string[];
}

/** Makes the managers of one language. */
const managersFor =
  (manifest: string, makes: string[]) =>
  (program: string, lockfiles: string[], frozen: string, unlocked = frozen): PackageManager => ({
    program,
    manifest,
    lockfiles,
    frozen,
    unlocked,
    makes,
  });

const node = managersFor("package.json", ["node_modules"]);
const python = managersFor("pyproject.toml", [".venv"]);
const php = managersFor("composer.json", ["vendor"]);
const ruby = managersFor("Gemfile", ["vendor/bundle"]);

export const YARN_CLASSIC = node("yarn", ["yarn.lock"], "yarn install --frozen-lockfile", "yarn install --no-lockfile");

export const YARN_BERRY: PackageManager = {
  ...YARN_CLASSIC,
  frozen: "yarn install --immutable",
  unlocked: "yarn install --no-immutable",
  makes: ["node_modules", ".pnp.cjs", ".pnp.loader.mjs", ".yarn/cache", ".yarn/unplugged", ".yarn/install-state.gz"],
};

/** The first among rivals wins. npm is last, since a stray `npm install` leaves its lockfile in any project. */
export const PACKAGE_MANAGERS: PackageManager[] = [
  node("pnpm", ["pnpm-lock.yaml"], "pnpm install --frozen-lockfile", "pnpm install --no-lockfile"),
  node("bun", ["bun.lock", "bun.lockb"], "bun install --frozen-lockfile", "bun install --no-save"),
  YARN_CLASSIC,
  YARN_BERRY,
  node("npm", ["package-lock.json", "npm-shrinkwrap.json"], "npm ci", "npm install --no-package-lock"),
  python("uv", ["uv.lock"], "uv sync --frozen", "uv sync"),
  // Poetry and Composer install from a lockfile where there is one, and do not change it.
  python("poetry", ["poetry.lock"], "poetry install --no-interaction"),
  php("composer", ["composer.lock"], "composer install --no-interaction"),
  ruby("bundle", ["Gemfile.lock"], "BUNDLE_FROZEN=true bundle install", "bundle install"),
];

export const BETWEEN_INSTALLS = " && ";

/** An install in the folder of its lockfile, as a command that starts at the project's top. */
export const installIn = (folder: string, command: string): string =>
  folder === "." ? command : `(cd ${quote(`./${folder}`)} && ${command})`;

/** The paths that a guessed set-up may make, from the project's top. */
export function madeBy(setup: string): string[] {
  const installs = [...setup.matchAll(/(?:\(cd (.+?) && (.+?)\)|(.+?))(?: && |$)/g)];
  return installs.flatMap(([, quotedFolder = ".", inFolder, atTop]) => {
    const command = inFolder ?? atTop;
    const made = PACKAGE_MANAGERS.flatMap(({ frozen, unlocked, makes, lockfiles }) => {
      if (command === unlocked) return [...makes, ...lockfiles];
      return command === frozen ? makes : [];
    });
    return made.map((path) => join(wordsOf(quotedFolder)[0] ?? ".", path));
  });
}
