import { tryOr } from "../base/errors";

/** Where a remote's URL says that its repository is. */
export interface Address {
  /** With its port, where that is the web's. */
  host: string;
  /** The top of the forge's site. For an ssh URL that is a guess. */
  site: string;
  /** `owner/name`. */
  repo: string;
  isSsh: boolean;
}

const SCP_LIKE = /^(?:[^@/]+@)?([\w.-]{2,}):(?!\/\/)(.+)$/;
const REPO = /^(.*?)\/?([\w.-]+\/[\w.-]+?)(\.git)?\/*$/;

/** Undefined for a URL that names no host, such as a folder. */
export function parseAddress(url: string): Address | undefined {
  const [, scpHost, scpPath] = SCP_LIKE.exec(url) ?? [];
  const parsed = tryOr(() => new URL(scpHost ? `ssh://${scpHost}/${scpPath}` : url), undefined);
  const [, prefix = "", repo] = REPO.exec(parsed?.pathname ?? "") ?? [];
  if (!parsed?.hostname || !repo || parsed.hostname.startsWith("-")) return undefined;
  if (/^https?:$/.test(parsed.protocol)) return { host: parsed.host, site: parsed.origin + prefix, repo, isSsh: false };
  if (!/ssh|^git:$/.test(parsed.protocol)) return undefined;
  return { ...atHost(parsed.hostname), repo, isSsh: true };
}

export function atHost(name: string): Pick<Address, "host" | "site"> {
  const host = name.toLowerCase().replace(/^ssh\.(?=github\.com$)/, "");
  return { host, site: `https://${host}` };
}

/** The URL of another repository of the same forge, reached in the same way. */
export const urlOfSibling = (url: string, repo: string): string =>
  url.replace(/[\w.-]+\/[\w.-]+?(\.git)?\/*$/, `${repo}$1`);
