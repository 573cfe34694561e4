// Runs a build's command again and again in one process, since starting Node and compiling are most of what a call
// costs. Its output goes to this process's own stdout and stderr, each followed by the end mark and the exit code.
import childProcess from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Script } from "node:vm";

const [folder, endMark] = process.argv.slice(2);
const bundle = join(folder, "cli.cjs");
const cache = join(folder, "cache", `resident-${process.versions.v8}-${fs.statSync(bundle).mtimeMs}`);
const cachedData = fs.existsSync(cache) ? fs.readFileSync(cache) : undefined;
const script = new Script(fs.readFileSync(bundle, "latin1"), { filename: bundle, cachedData });
const evaluate = script.runInThisContext();
const require = createRequire(bundle);
const { execPath, exit } = process;

let unread;
const { readSync } = fs;
fs.readSync = (descriptor, buffer, ...rest) => {
  if (descriptor !== 0) return readSync(descriptor, buffer, ...rest);
  const size = unread.copy(buffer);
  unread = unread.subarray(size);
  return size;
};

// All that mu remembers between calls is what it has seen of panes. A call that follows such a look gets the bundle
// evaluated afresh, as in a new process.
let loaded;
const { spawn } = childProcess;
childProcess.spawn = (program, args, options) => {
  if (program === "tmux" && args.some((word) => word.includes("capture-pane"))) loaded = undefined;
  return spawn(program, args, options);
};

let calls = 0;

/** Spares later residents the compiling of all that this one has run. */
function shareCompiledCode() {
  const code = script.createCachedData();
  if (code.length <= (fs.statSync(cache, { throwIfNoEntry: false })?.size ?? 0)) return;
  fs.mkdirSync(dirname(cache), { recursive: true });
  fs.writeFileSync(`${cache}.${process.pid}`, code);
  fs.renameSync(`${cache}.${process.pid}`, cache);
}

const countOpenFiles = () => fs.readdirSync("/dev/fd").length;
// The first watch opens a descriptor that Node never closes.
fs.watch(folder).close();
const openAtRest = countOpenFiles();

// The command calls this with no code once it has nothing left to wait for. Only a real exit stops a call that is under
// way, or frees a lock that it still holds.
process.exit = (code) => {
  if (code !== undefined || countOpenFiles() > openAtRest) exit(code ?? process.exitCode);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.removeAllListeners(signal);
  process.chdir("/");
  if (++calls % 100 === 0) shareCompiledCode();
  process.channel.ref();
  for (const descriptor of [1, 2]) fs.writeSync(descriptor, `${endMark}${process.exitCode}\n`);
};

process.on("message", ({ args, cwd, env, input, node }) => {
  unread = Buffer.from(input, "base64");
  process.chdir(cwd);
  // Changed in place, since Node itself reads HOME, TMPDIR and TZ from the real environment.
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
  process.exitCode = undefined;
  process.execPath = node ?? execPath;
  process.channel.unref();
  if (!loaded) {
    loaded = { exports: {} };
    evaluate(loaded, require, folder);
  }
  loaded.exports.main(args, () => {});
});
