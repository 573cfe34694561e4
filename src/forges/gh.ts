import { tmpdir } from "node:os";
import { MusterError, type NextStep, step } from "../base/errors";
import { installIt } from "../base/install";
import { NOT_INSTALLED, type Outcome, runProcess } from "../base/run-process";
import { type Environment, quote } from "../base/shell";
import { excerpt } from "../base/text";
import { REQUEST_TIMEOUT_MS, type Reply, type Send } from "./api";
import { PassingFailure, Refusal, withoutSecrets } from "./failure";

/** Whatever the user has set for their terminal, gh must not prompt, page, colour or trace. */
const PLAIN: Environment = {
  GH_PROMPT_DISABLED: "1",
  GH_NO_UPDATE_NOTIFIER: "1",
  NO_COLOR: "1",
  CLICOLOR_FORCE: undefined,
  GH_FORCE_TTY: undefined,
  GH_DEBUG: undefined,
  DEBUG: undefined,
};

const NOT_LOGGED_IN = 4;
/** Newer versions of gh hold back a log with colours in it unless they are given this, which older ones reject. */
const RAW_OUTPUT = "--allow-escape-sequences";

const gh = (env: Environment, args: string[], input?: string): Promise<Outcome> =>
  runProcess("gh", args, { cwd: tmpdir(), env: { ...env, ...PLAIN }, input, timeoutMs: REQUEST_TIMEOUT_MS });

export const logInWithGh = (host: string): NextStep => step("log in", `gh auth login --hostname ${quote(host)}`);

/** It asks only gh's own settings, and no host. */
export const isKnownToGh = async (env: Environment, host: string): Promise<boolean> =>
  (await gh(env, ["config", "get", "--host", host, "user"])).stdout.trim() !== "";

function parseReply(output: string): Reply | undefined {
  const [, status, head = "", text = ""] = /^HTTP\/\S+ (\d+)(.*?)\n\r?\n(.*)$/s.exec(output) ?? [];
  const headers = [...head.matchAll(/^([\w-]+): (.*)/gm)].map(([, name = "", value]) => [name.toLowerCase(), value]);
  return status ? { status: Number(status), headers: Object.fromEntries(headers), text } : undefined;
}

/** Requests go through gh, so that mu never holds GitHub's token. */
export const sendThroughGh =
  (env: Environment, host: string): Send =>
  async (method, path, body) => {
    const args = ["api", "--hostname", host, "--include", "--method", method, ...(body ? ["--input", "-"] : []), path];
    let outcome = await gh(env, args, body && JSON.stringify(body));
    if (method === "GET" && outcome.stderr.includes(RAW_OUTPUT)) outcome = await gh(env, [...args, RAW_OUTPUT]);
    const reply = parseReply(outcome.stdout);
    if (reply) return reply;
    if (outcome.stderr === NOT_INSTALLED)
      throw new MusterError("ForgeError", `mu reaches ${host} through gh, and ${NOT_INSTALLED}`, [
        installIt("gh"),
        logInWithGh(host),
      ]);
    if (outcome.exitCode === NOT_LOGGED_IN)
      throw new Refusal(401, `gh is not logged in to ${host}`, [logInWithGh(host)]);
    throw new PassingFailure(`gh could not reach ${host}: ${excerpt(withoutSecrets(outcome.stderr, env), 300)}`);
  };
