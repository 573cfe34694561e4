// Runs a build's command again and again in one process, since starting Node is half of what a seed would cost. Each
// call evaluates the bundle afresh, and so shares no state with the last. The argument is the build's folder.
import fs from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Script } from "node:vm";

const folder = process.argv[2];
const bundle = join(folder, "cli.cjs");
const evaluate = new Script(fs.readFileSync(bundle, "latin1"), { filename: bundle }).runInThisContext();

let output;
const { writeSync } = fs;
fs.writeSync = (descriptor, bytes, ...rest) => {
  const stream = { 1: "stdout", 2: "stderr" }[descriptor];
  if (!stream) return writeSync(descriptor, bytes, ...rest);
  output[stream] += bytes;
  return bytes.length;
};

// The command closes its database and calls this once it has nothing left to wait for.
process.exit = () => {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.removeAllListeners(signal);
  process.channel.ref();
  process.send({ exitCode: process.exitCode, ...output });
};

process.on("message", ({ args, cwd, env }) => {
  output = { stdout: "", stderr: "" };
  process.chdir(cwd);
  process.env = env;
  process.channel.unref();
  const loaded = { exports: {} };
  evaluate(loaded, createRequire(bundle), folder);
  loaded.exports.main(args, () => {});
});
