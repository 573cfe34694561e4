import { basename, extname } from "node:path";
import { groupBy } from "../../base/list";

// Which of the new files that an agent left uncommitted are unlikely to be meant for the project.

export interface Leftover {
  path: string;
  size: number;
  /** Asked only of small files that are not source code. */
  read(): string;
}

const KEY_NAMES = [
  /^\.env(\..+)?$/,
  /\.(pem|key|p8|p12|pfx|jks|keystore|tfstate)$/,
  /^id_(rsa|dsa|ecdsa|ed25519)$/,
  /^(\.netrc|\.pypirc|\.pgpass|\.htpasswd|\.git-credentials|\.dev\.vars|credentials)$/,
  /^\.?(credentials|secrets?|client_secret.*|service[-_]?account.*)\.(json|ya?ml|toml|env)$/,
];
const TEMPLATE = /[._-](example|sample|template|dist|defaults|schema)\b/;
const KEY_TEXT =
  /-----BEGIN [A-Z ]*PRIVATE KEY|\bAKIA[A-Z\d]{16}\b|\bgh[pousr]_\w{36}|\bgithub_pat_\w{22}|\bsk[-_][\w-]{32}|\bxox[abp]-\d|_authToken *= *[\w-]/;
/** A key in source code is far more often a test's made-up one. */
const SETTINGS_ENDINGS = [
  "",
  ".env",
  ".json",
  ".yaml",
  ".yml",
  ".toml",
  ".ini",
  ".cfg",
  ".conf",
  ".properties",
  ".txt",
];
const MOST_BYTES_TO_READ = 64 * 1024;

export function hasKeyName(path: string): boolean {
  const name = basename(path).toLowerCase();
  return KEY_NAMES.some((pattern) => pattern.test(name)) && !TEMPLATE.test(name);
}

function looksLikeKey({ path, size, read }: Leftover): boolean {
  if (hasKeyName(path)) return true;
  const isSettings = SETTINGS_ENDINGS.includes(extname(path)) && !TEMPLATE.test(basename(path));
  return isSettings && size <= MOST_BYTES_TO_READ && KEY_TEXT.test(read());
}

const TOOLS_FOLDERS =
  /^(node_modules|__pycache__|\.(venv|tox|next|nuxt|turbo|gradle|terraform|parcel-cache|(pytest|mypy|ruff)_cache))$/;
/** These also name folders of source, so a few files in one are no sign. */
const OUTPUT_FOLDERS = /^(dist|build|target|out|coverage|venv)$/;
const MOST_IN_OUTPUT_FOLDER = 20;
const MOST_FILES = 200;
const MOST_BYTES = 5 * 1024 * 1024;

function isBulky(name: string, files: Leftover[]): boolean {
  if (OUTPUT_FOLDERS.test(name) && files.length > MOST_IN_OUTPUT_FOLDER) return true;
  return TOOLS_FOLDERS.test(name);
}

/** The deepest folders that are bulky, so that a new package's source is not held back with its build. */
function findBulk(files: Leftover[], depth: number): Leftover[] {
  const folderOf = ({ path }: Leftover): string => path.split("/").slice(0, -1)[depth] ?? "";
  return [...groupBy(files, folderOf)].flatMap(([name, inside]) => {
    if (isBulky(name, inside)) return inside;
    const deeper = name === "" ? [] : findBulk(inside, depth + 1);
    return inside.length - deeper.length > MOST_FILES ? inside : deeper;
  });
}

/** The paths that look like keys, or like build output by their size or number. */
export function chooseHeldBack(leftovers: Leftover[]): string[] {
  const bulk = new Set(findBulk(leftovers, 0));
  return leftovers
    .filter((file) => bulk.has(file) || file.size > MOST_BYTES || looksLikeKey(file))
    .map(({ path }) => path);
}

/** Names each path by the highest folder above it that holds none of `others`, so that the list stays short. */
export function byFolder(paths: string[], others: string[]): string[] {
  const foldersOf = (path: string): string[] =>
    path.split("/").map((_, depth, parts) => parts.slice(0, depth + 1).join("/"));
  const shared = new Set(others.flatMap(foldersOf));
  const groups = groupBy(paths, (path) => foldersOf(path).find((folder) => !shared.has(folder)) ?? path);
  return [...groups].flatMap(([folder, inside]) => (inside.length > 1 ? folder : inside));
}
