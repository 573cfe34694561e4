import { tmpdir } from "node:os";
import { messageOf, step, tryOr, usageError } from "../base/errors";
import { runProcess } from "../base/run-process";
import type { Environment } from "../base/shell";
import { type Address, atHost } from "./address";
import type { Forge, ForgeKey } from "./forge";
import { isKnownToGh, logInWithGh } from "./gh";
import { answersLikeGitea, gitea } from "./gitea";
import { github } from "./github";

interface Surroundings {
  env: Environment;
  signal?: AbortSignal;
}

/** People with two accounts give the host an alias in their ssh settings. `ssh -G` reads those, and connects to nothing. */
export async function withRealHost(address: Address, env: Environment): Promise<Address> {
  const mayBeAlias = address.isSsh && !/\.[a-z]{2,}$|^[\d.]+$/.test(address.host);
  if (!mayBeAlias) return address;
  const { stdout } = await runProcess("ssh", ["-G", address.host], { cwd: tmpdir(), env, timeoutMs: 30_000 });
  return { ...address, ...atHost(/^hostname (\S+)$/m.exec(stdout)?.[1] ?? address.host) };
}

/** An ssh URL does not say where the site is, so `GITEA_URL` may. */
export function siteOf({ site, isSsh }: Address, env: Environment): string {
  const given = env.GITEA_URL?.trim().replace(/\/+$/, "");
  if (!isSsh || !given) return site;
  if (/^https?:$/.test(tryOr(() => new URL(given).protocol, "")) && !given.includes("@")) return given;
  throw usageError("GITEA_URL is not the address of a site", step("set it", "export GITEA_URL=https://<host>"));
}

export async function detectForge(address: Address, { env, signal }: Surroundings): Promise<ForgeKey> {
  const { host, isSsh } = address;
  if (host === "github.com" || host.endsWith(".ghe.com") || host === env.GH_HOST) return "github";
  if (await isKnownToGh(env, host)) return "github";
  const answer = await answersLikeGitea(siteOf(address, env), env, signal).catch(messageOf);
  if (answer === true) return "gitea";
  throw usageError(
    `mu knows GitHub, Gitea and Forgejo, and cannot tell whether ${host} is one of them${answer ? `. ${answer}` : ""}`,
    step("if it is GitHub Enterprise", logInWithGh(host).command),
    ...(isSsh ? [step("if it is Gitea, with its site elsewhere", "export GITEA_URL=https://<host>")] : []),
    step("or say which it is", "mu pr --forge <github|gitea>"),
  );
}

export const openForge = (key: ForgeKey, address: Address, { env, signal }: Surroundings): Forge =>
  key === "github" ? github(env, address.host) : gitea(env, siteOf(address, env), signal);
