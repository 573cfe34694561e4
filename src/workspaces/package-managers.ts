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

const NODE = { manifest: "package.json", makes: ["node_modules"] };
const PYTHON = { manifest: "pyproject.toml", makes: [".venv"] };

export const YARN_CLASSIC: PackageManager = {
  ...NODE,
  program: "yarn",
  lockfiles: ["yarn.lock"],
  frozen: "yarn install --frozen-lockfile",
  unlocked: "yarn install --no-lockfile",
};

export const YARN_BERRY: PackageManager = {
  ...YARN_CLASSIC,
  frozen: "yarn install --immutable",
  unlocked: "yarn install --no-immutable",
  makes: ["node_modules", ".pnp.cjs", ".pnp.loader.mjs", ".yarn/cache", ".yarn/unplugged", ".yarn/install-state.gz"],
};

/** The first among rivals wins. npm is last, since a stray `npm install` leaves its lockfile in any project. */
export const PACKAGE_MANAGERS: PackageManager[] = [
  {
    ...NODE,
    program: "pnpm",
    lockfiles: ["pnpm-lock.yaml"],
    frozen: "pnpm install --frozen-lockfile",
    unlocked: "pnpm install --no-lockfile",
  },
  {
    ...NODE,
    program: "bun",
    lockfiles: ["bun.lock", "bun.lockb"],
    frozen: "bun install --frozen-lockfile",
    unlocked: "bun install --no-save",
  },
  YARN_CLASSIC,
  YARN_BERRY,
  {
    ...NODE,
    program: "npm",
    lockfiles: ["package-lock.json", "npm-shrinkwrap.json"],
    frozen: "npm ci",
    unlocked: "npm install --no-package-lock",
  },
  { ...PYTHON, program: "uv", lockfiles: ["uv.lock"], frozen: "uv sync --frozen", unlocked: "uv sync" },
  // Poetry and Composer install from a lockfile where there is one, and do not change it.
  {
    ...PYTHON,
    program: "poetry",
    lockfiles: ["poetry.lock"],
    frozen: "poetry install --no-interaction",
    unlocked: "poetry install --no-interaction",
  },
  {
    program: "composer",
    manifest: "composer.json",
    lockfiles: ["composer.lock"],
    frozen: "composer install --no-interaction",
    unlocked: "composer install --no-interaction",
    makes: ["vendor"],
  },
  {
    program: "bundle",
    manifest: "Gemfile",
    lockfiles: ["Gemfile.lock"],
    frozen: "BUNDLE_FROZEN=true bundle install",
    unlocked: "bundle install",
    makes: ["vendor/bundle"],
  },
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
