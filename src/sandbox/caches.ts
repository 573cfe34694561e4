import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { readText } from "../base/json";
import { type Environment, isOnPath } from "../base/shell";
import { fileHolding } from "./own-files";
import type { Additions } from "./policy";

// What is in the user's own caches runs unconfined at their next build, so a sandbox has caches of its own.

const CACHES = {
  XDG_CACHE_HOME: "xdg",
  npm_config_cache: "npm",
  YARN_CACHE_FOLDER: "yarn",
  YARN_GLOBAL_FOLDER: "yarn-global",
  COREPACK_HOME: "corepack",
  BUN_INSTALL_CACHE_DIR: "bun",
  DENO_DIR: "deno",
  PIP_CACHE_DIR: "pip",
  UV_CACHE_DIR: "uv",
  POETRY_CACHE_DIR: "poetry",
  GOCACHE: "go-build",
  GOPATH: "go",
  GOMODCACHE: "go/pkg/mod",
  CARGO_HOME: "cargo",
  GRADLE_USER_HOME: "gradle",
  COMPOSER_CACHE_DIR: "composer",
  NUGET_PACKAGES: "nuget",
};

export const npmrcOf = (env: Environment): string | undefined =>
  env.npm_config_userconfig ?? env.NPM_CONFIG_USERCONFIG ?? (env.HOME && join(env.HOME, ".npmrc"));

const NPM_LOG_IN = /^\s*(\/\/|(_auth|_authToken|_password|key|cert)\s*=)|:\/\/[^/\s]*@/;

/** The user's `.npmrc` is hidden for its tokens, but it may also name the registry or a proxy. */
export function npmrcWithoutLogIns(env: Environment, folder: string): Additions {
  const lines = readText(npmrcOf(env) ?? null)?.split("\n");
  if (!lines) return {};
  const copy = fileHolding(folder, lines.filter((line) => !NPM_LOG_IN.test(line)).join("\n"));
  return { readOnly: [copy], env: { npm_config_userconfig: copy, NPM_CONFIG_USERCONFIG: undefined } };
}

export function ownCaches(env: Environment, folder: string): Additions {
  const caches = join(folder, "caches");
  mkdirSync(caches, { recursive: true, mode: 0o700 });
  const variables: Environment = { NPM_CONFIG_CACHE: undefined };
  for (const [name, cache] of Object.entries(CACHES)) variables[name] = join(caches, cache);
  // npm warns of a setting that it does not know.
  if (isOnPath("pnpm", env)) variables.npm_config_store_dir = variables.pnpm_config_store_dir = join(caches, "pnpm");
  if (!/\s/.test(caches))
    variables.MAVEN_OPTS = `${env.MAVEN_OPTS ?? ""} -Dmaven.repo.local=${join(caches, "maven")}`.trim();
  // These are programs that the user has installed, and no test fetches them by itself.
  const browsers = join(env.XDG_CACHE_HOME ?? join(env.HOME ?? "/", ".cache"), "ms-playwright");
  if (!env.PLAYWRIGHT_BROWSERS_PATH && existsSync(browsers)) variables.PLAYWRIGHT_BROWSERS_PATH = browsers;
  return { writable: [caches], env: variables };
}
