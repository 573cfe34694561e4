import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MusterError } from "../base/errors";
import { MU_ENTRY, realPath } from "../base/paths";
import { type Environment, shellLine } from "../base/shell";
import { throwIfAborted } from "../base/time";
import type { Context } from "../context/context";
import { tmux, tryTmux } from "../tmux/client";
import { git } from "../vcs/run";

export interface Narrator {
  say(text: string): void;
  show(text: string): void;
}

/** A throwaway project, with a home, a state folder and a tmux server of its own. */
export interface Stage {
  project: string;
  env: Environment;
  /** Runs the real command, and shows it as if it had been typed. */
  mu(...args: string[]): Promise<string>;
  strike(keep: boolean): Promise<void>;
}

export async function setStage(
  { env: outer, signal }: Pick<Context, "env" | "signal">,
  narrator: Narrator,
): Promise<Stage> {
  await tmux({ env: outer }, [["-V"]]);
  const { execa } = await import("execa");
  const root = realPath(mkdtempSync(join(tmpdir(), "mu-demo-")));
  // A socket's path is limited to about 100 bytes, which a deep TMPDIR would pass.
  const sockets = mkdtempSync("/tmp/mu-");
  const project = join(root, "project");
  const env = {
    ...{ PATH: outer.PATH, LANG: outer.LANG, SHELL: "/bin/sh", HOME: root, TMUX_TMPDIR: sockets },
    ...{ MU_STATE_DIR: join(root, "state"), MU_TMUX_SOCKET: "demo" },
    ...{
      GIT_AUTHOR_NAME: "Demo",
      GIT_AUTHOR_EMAIL: "demo@localhost",
      GIT_COMMITTER_NAME: "Demo",
      GIT_COMMITTER_EMAIL: "demo@localhost",
    },
  };
  const stage: Stage = {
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
      if (result.failed)
        throw new MusterError(
          "InternalError",
          `The demo stopped at "mu ${args.slice(0, 2).join(" ")}": ${result.stderr}`,
        );
      return result.stdout;
    },
    async strike(keep) {
      await tryTmux({ env }, [["kill-server"]]);
      for (const folder of keep ? [sockets] : [sockets, root])
        rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
  try {
    mkdirSync(project);
    await git({ cwd: project, env }, ["init", "--quiet", "--initial-branch=main"]);
    await git({ cwd: project, env }, ["commit", "--quiet", "--allow-empty", "-m", "Start the project"]);
    return stage;
  } catch (error) {
    await stage.strike(false);
    throw error;
  }
}
