import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { defineConfig, type Options } from "tsup";
import { joinChunks } from "./scripts/join-chunks";
import { collectLicenses } from "./scripts/licenses";

// Few verbs need these, so each is a bundle of its own, which the others do not have to read.
const SELDOM_USED = [
  "execa",
  "yaml",
  "log-update",
  "cli-table3",
  "string-width",
  "picomatch",
  "csv-parse/sync",
  "jsonc-parser",
  "tar",
];
// The default build of this one loads its parts in a way that no bundler can follow.
const ALIASES: Record<string, string> = { "jsonc-parser": "jsonc-parser/lib/esm/main.js" };
const bundleOf = (name: string): string => `lib-${name.replace("/", "-")}`;
const libraries = Object.fromEntries(
  SELDOM_USED.map((name) => [bundleOf(name), createRequire(import.meta.url).resolve(ALIASES[name] ?? name)]),
);

// These take milliseconds to load, and many verbs never call them. Each is loaded at its first call.
const ON_FIRST_CALL: Record<string, string[]> = {
  "node:child_process": ["spawn", "spawnSync", "execFileSync"],
  "node:crypto": ["createHash"],
  "node:fs/promises": ["copyFile", "open"],
  "node:net": ["createServer", "connect"],
};
const deferred = (name: string): string =>
  (ON_FIRST_CALL[name] ?? [])
    .map((each) => `exports.${each} = (...args) => require("${name}").${each}(...args);`)
    .join("\n");

const shared: Options = {
  splitting: false,
  target: "node20",
  noExternal: [/./],
  removeNodeProtocol: false,
  silent: true,
};

const scripts: Options = {
  ...shared,
  entry: {
    mu: "src/bin.ts",
    relay: "src/relay/wrapper.ts",
    keeper: "src/keeper/main.ts",
    "relay-client": "src/relay/client.ts",
    "scripted-agent": "src/cli/scripted-agent.ts",
    ...libraries,
  },
  // One CommonJS file starts fastest. Its dynamic imports still run only when they are reached.
  format: "cjs",
  esbuildPlugins: [
    collectLicenses,
    {
      name: "seldom-used",
      setup(build) {
        const filter = new RegExp(`^(${SELDOM_USED.join("|")})$`);
        build.onResolve({ filter }, ({ path, importer }) =>
          importer.startsWith(resolve("src")) ? { path: `./${bundleOf(path)}.cjs`, external: true } : undefined,
        );
      },
    },
    {
      name: "on-first-call",
      setup(build) {
        build.onResolve({ filter: /^node:/ }, ({ path, importer }) =>
          path in ON_FIRST_CALL && (importer.startsWith(resolve("src")) || importer.includes("/commander/"))
            ? { path, namespace: "deferred" }
            : undefined,
        );
        build.onLoad({ filter: /./, namespace: "deferred" }, ({ path }) => ({ contents: deferred(path) }));
      },
    },
  ],
  esbuildOptions(options) {
    options.define = { "import.meta.dirname": "__dirname" };
    options.supported = { "dynamic-import": false };
    options.minifyWhitespace = true;
    options.minifySyntax = true;
    // The store names the addon's file itself, so better-sqlite3 never searches for it.
    options.external = ["bindings"];
  },
};

const command: Options = {
  ...scripts,
  entry: { cli: "src/cli/main.ts" },
  // Running agents call the bundle, so it is never removed. Its code cache is, since a build outdates it.
  onSuccess: async () => rmSync("dist/cache", { recursive: true, force: true, maxRetries: 5 }),
  esbuildPlugins: [...(scripts.esbuildPlugins ?? []), joinChunks],
  plugins: [
    {
      // The launcher compiles the bundle as it is on disk, and ASCII is several times faster to load than UTF-8.
      name: "ready-to-compile",
      renderChunk(code) {
        const ascii = code.replace(
          /[\x80-\uffff]/g,
          (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
        );
        return { code: `(function(module,require,__dirname){${ascii}\n})` };
      },
    },
  ],
};

// It is copied to a host, so it is one file, and has no addon.
const outpost: Options = {
  ...shared,
  entry: { outpost: "src/outpost/main.ts" },
  format: "cjs",
  minify: true,
  esbuildPlugins: [collectLicenses],
  esbuildOptions(options) {
    options.define = { "import.meta.dirname": "__dirname" };
    options.supported = { "dynamic-import": false };
    options.alias = ALIASES;
    options.external = ["bindings"];
  },
};

// Apart from the command, whose build turns every import() into a require().
const nativeImport: Options = { ...shared, entry: { "native-import": "src/base/native-import.ts" }, format: "cjs" };

// Where $CI is set ink draws only its last frame, and where $DEV is set it loads a debugger that is not installed.
const STAND_INS: Record<string, string> = { "is-in-ci": "export default false", "./devtools.js": "" };

// What needs top-level await, or is imported by other programs. Each lies flat in dist/, where it finds mu.cjs.
const modules: Options = {
  ...shared,
  entry: { dashboard: "src/dashboard/main.tsx", mcp: "src/mcp/server.ts", "report-page": "src/reports/page/page.ts" },
  format: "esm",
  outExtension: () => ({ js: ".mjs" }),
  minify: true,
  env: { NODE_ENV: "production" },
  banner: {
    js: 'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);',
  },
  esbuildPlugins: [
    collectLicenses,
    {
      name: "stand-ins",
      setup(build) {
        build.onResolve({ filter: /^(is-in-ci|\.\/devtools\.js)$/ }, ({ path }) => ({ path, namespace: "stand-in" }));
        build.onLoad({ filter: /./, namespace: "stand-in" }, ({ path }) => ({ contents: STAND_INS[path] }));
      },
    },
  ],
  esbuildOptions(options) {
    options.alias = ALIASES;
    options.external = ["bindings"];
  },
};

// A program's stack traces pass through the SDK, so it keeps its names.
const sdk: Options = { ...modules, entry: { index: "src/index.ts" }, minify: false };

export default defineConfig([scripts, command, outpost, nativeImport, modules, sdk]);
