import { mkdirSync, writeFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { forgetErrand } from "../agents/end";
import { programErrand } from "../agents/write-program";
import { endProcesses } from "../base/end-processes";
import { readText } from "../base/json";
import { isFolder, realPath } from "../base/paths";
import { findProcess, identityOfProcess, listProcesses, livenessOf } from "../base/process-table";
import { removeFolder } from "../base/remove-folder";
import { type Environment, isOnPath } from "../base/shell";
import { Channels } from "../hosts/channels";
import { GREETING, type Hello } from "../hosts/protocol";
import { runProgram } from "../relay/run-program";
import { AgentPosts } from "./agent-posts";
import { logInEnvironment } from "./log-in-env";
import { luggageFolderIn, serveErrand } from "./serve-errand";

// All of mu that runs on a host: one file, with no addon. `node outpost.cjs` serves one line over its stdin and stdout, and
// ends with it. The agents are in tmux, and live on. With a plan as its argument, it is a sandboxed agent's wrapper.

/** Longer than the keeper waits, which knows better whether the line is broken, and then replaces this process. */
const SILENT_SECONDS = 120;

/** After a silent break the last outpost may still be here, and must do no more of what it was asked. */
async function replaceLast(folder: string): Promise<void> {
  const file = join(folder, "process");
  const last = readText(file) ?? "";
  writeFileSync(file, identityOfProcess(process.pid));
  const found = livenessOf(last) === "alive" ? findProcess(Number.parseInt(last, 10)) : undefined;
  if (found) await endProcesses([found]);
}

async function leave(): Promise<never> {
  await endProcesses(listProcesses().filter(({ parent }) => parent === process.pid));
  process.exit(0);
}

const pathOf = (program: string, env: Environment): string | null =>
  (env.PATH ?? "")
    .split(delimiter)
    .filter((PATH) => isOnPath(program, { PATH }))
    .map((each) => resolve(each, program))[0] ?? null;

async function serve(): Promise<void> {
  const folder = realPath(import.meta.dirname);
  process.chdir("/");
  await replaceLast(folder);
  removeFolder(luggageFolderIn(folder));
  mkdirSync(luggageFolderIn(folder), { mode: 0o700 });
  const env = logInEnvironment(process.env, folder);
  // For this process alone, so that the scratch files of one that is killed do not stay in the host's /tmp.
  process.env.TMPDIR = luggageFolderIn(folder);

  const hello: Hello = { folder, git: pathOf("git", env), tmux: pathOf("tmux", env) };
  process.stdout.write(`${GREETING}${JSON.stringify(hello)}\n`);
  const afterErrand = (title: string): void => {
    if (title === programErrand.title || title === forgetErrand.title) posts.update();
  };
  const channels = new Channels(process.stdin, process.stdout, {
    firstNumber: 2,
    silentSeconds: SILENT_SECONDS,
    onChannel: (channel) =>
      void serveErrand(channel, folder, env, afterErrand).then(
        // A destroy has removed its folder.
        () => isFolder(folder) || channels.break(),
        () => channel.destroy(),
      ),
    onBreak: () => void leave(),
  });
  const posts = new AgentPosts(channels, folder);
  posts.update();
}

const [plan] = process.argv.slice(2);
if (plan) runProgram(JSON.parse(plan));
else void serve();
