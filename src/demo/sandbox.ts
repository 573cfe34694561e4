import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MusterError } from "../base/errors";
import { MU_ENTRY, realPath } from "../base/paths";
import { type Environment, shellLine } from "../base/shell";
import { throwIfAborted } from "../base/time";
import type { ProcessContext } from "../context/context";
import { tmux, tryTmux } from "../tmux/client";
import { git } from "../vcs/run";

export interface Narrator {
  say(text: string): void;
  show(text: string): void;
}

/** A throwaway project, with a home, a state folder and a tmux server of its own. */
export interface Sandbox {
  project: string;
  env: Environment;
  /** Runs the real command, and shows it as if it had been typed. */
  mu(...args: string[]): Promise<void>;
  /** Ends its tmux server, and deletes its files unless they are to be kept. */
  remove(keep: boolean): Promise<void>;
}

export async function createSandbox({ env: outer, signal }: ProcessContext, narrator: Narrator): Promise<Sandbox> {
  await tmux({ env: outer }, [["-V"]]);
  const { execa } = await import("execa");
  const root = realPath(mkdtempSync(join(tmpdir(), "mu-demo-")));
  // A socket's path is limited to about 100 bytes, which a deep TMPDIR would pass.
  const sockets = mkdtempSync("/tmp/mu-");
  const project = join(root, "project");
  const system = { PATH: outer.PATH, LANG: outer.LANG, SHELL: "/bin/sh", HOME: root, TMUX_TMPDIR: sockets };
  const author = { GIT_AUTHOR_NAME: "Demo", GIT_AUTHOR_EMAIL: "demo@localhost" };
  const committer = { GIT_COMMITTER_NAME: "Demo", GIT_COMMITTER_EMAIL: "demo@localhost" };
  const env = { ...system, ...author, ...committer, MU_STATE_DIR: join(root, "state"), MU_TMUX_SOCKET: "demo" };
  const sandbox: Sandbox = {
    project,
    env,
    async mu(...args) {
      narrator.show(`$ ${shellLine(["mu", ...args])}`);
      const child = execa(process.execPath, [MU_ENTRY, ...args], {
        cwd: project,
        env,
        extendEnv: false,
        all: true,
        stdin: "ignore",
        reject: false,
        cancelSignal: signal,
      });
      for await (const line of child.iterable({ from: "all" })) narrator.show(line.replaceAll(`${root}/`, "") || " ");
      const result = await child;
      throwIfAborted(signal);
      const verb = args.slice(0, 2).join(" ");
      if (result.failed) throw new MusterError("InternalError", `The demo stopped at "mu ${verb}": ${result.stderr}`);
    },
    async remove(keep) {
      await tryTmux({ env }, [["kill-server"]]);
      for (const folder of keep ? [sockets] : [sockets, root])
        rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
  try {
    mkdirSync(project);
    await git({ cwd: project, env }, ["init", "--quiet", "--initial-branch=main"]);
    await git({ cwd: project, env }, ["commit", "--quiet", "--allow-empty", "-m", "Start the project"]);
    return sandbox;
  } catch (error) {
    await sandbox.remove(false);
    throw error;
  }
}
