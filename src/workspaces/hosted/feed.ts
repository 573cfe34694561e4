import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { parseJson, readText } from "../../base/json";
import { realPath } from "../../base/paths";
import { replaceFile } from "../../base/replace-file";
import { digestOf, splitLines } from "../../base/text";
import { lockPath, type Site } from "../../context/context";
import { hostKey, linePath } from "../../hosts/address";
import { withLock } from "../../store/lock";
import { sharedRefs } from "../../vcs/clone/git-folder";
import { copyPath } from "../../vcs/copy-backend";
import { gitTarget } from "../../vcs/git-target";
import { writePack } from "../../vcs/packs";
import { projectOf } from "../project-of";
import { readGitFiles } from "./git-files";
import { copiesErrand, type Feed, feedErrand, storeOf } from "./host-store";
import { packFolder, withLuggage } from "./luggage";

/** What this machine remembers having given a host. Anything that it forgets is only sent again. */
interface Fed {
  /** The newest commits that both sides have. */
  commits: string[];
  refs: string[];
  files: string;
  /** A digest of each copied path, as it was sent. */
  copies: Record<string, string>;
}

const NOTHING_FED: Fed = { commits: [], refs: [], files: "", copies: {} };
const MOST_REMEMBERED = 40;

const fedFile = (site: Site, host: string): string => linePath(site, host, "fed.json");

const readFed = (site: Site, host: string): Fed =>
  (parseJson(readText(fedFile(site, host)) ?? "") as Fed | undefined) ?? NOTHING_FED;

function noteFed(site: Site, host: string, change: (fed: Fed) => Partial<Fed>): void {
  const fed = readFed(site, host);
  replaceFile(fedFile(site, host), JSON.stringify({ ...fed, ...change(fed) }));
}

export const forgetFed = (site: Site, host: string): void => rmSync(fedFile(site, host), { force: true });

export const sharedCommits = (site: Site, host: string): string[] => readFed(site, host).commits;

export function noteShared(site: Site, host: string, ids: string[]): void {
  noteFed(site, host, ({ commits }) => ({ commits: [...new Set([...ids, ...commits])].slice(0, MOST_REMEMBERED) }));
}

/** In turn, so that several new workspaces do not each send the whole history. */
const feeding = <Result>(site: Site, host: string, work: () => Promise<Result>): Promise<Result> =>
  withLock(lockPath(site, `feed-${hostKey(host)}`), work, { signal: site.signal, timeoutMs: Infinity });

async function readRefs(site: Site): Promise<string[]> {
  const [project, { target }] = [projectOf(site), site.workstream];
  const [shared, tip] = await Promise.all([sharedRefs(project), target && gitTarget.tip(project, target)]);
  return [...splitLines(shared), ...(tip ? [`${tip} refs/heads/${target}`] : [])];
}

const idOf = (ref: string): string => ref.slice(0, ref.indexOf(" "));

/** Gives false if the host's store is not as it is remembered. */
async function send(site: Site, host: string, feed: Feed, commits: string[]): Promise<boolean> {
  const wanted = [...commits, ...feed.refs.map(idOf)].filter((id) => !feed.known.includes(id));
  const isTaken = await withLuggage(site, async (there) => {
    if (wanted.length > 0) await writePack(storeOf(site), wanted, feed.known, there);
    return feedErrand(site, host, feed, { there });
  });
  if (isTaken) noteShared(site, host, commits);
  else forgetFed(site, host);
  return isTaken;
}

const knownIn = ({ commits, refs }: Fed): string[] => [...new Set([...commits, ...refs.map(idOf)])];

/** Sends the refs and git's own files that have changed, with these commits. Undefined if none has. */
async function sendChanges(site: Site, host: string, commits: string[]): Promise<boolean | undefined> {
  const fed = readFed(site, host);
  const [files, refs] = await Promise.all([readGitFiles(site), readRefs(site)]);
  const [digest, oldRefs] = [digestOf(JSON.stringify(files)), new Set(fed.refs)];
  const newRefs = refs.filter((line) => !oldRefs.has(line));
  if (newRefs.length === 0 && digest === fed.files) return undefined;
  const feed = { known: knownIn(fed), refs: newRefs, files: digest === fed.files ? undefined : files };
  const isTaken = await send(site, host, feed, commits);
  if (isTaken) noteFed(site, host, () => ({ refs, files: digest }));
  return isTaken;
}

/**
 * Gives a host what it lacks of these commits, the target and the tags. With nothing new it is not called, unless it is to
 * be checked that it still has what it was given.
 */
export async function feedHost(
  site: Site,
  host: string,
  commits: string[],
  { checksHost = false } = {},
): Promise<void> {
  const { known, isTaken } = await feeding(site, host, async () => ({
    known: knownIn(readFed(site, host)),
    isTaken: await sendChanges(site, host, commits),
  }));
  if (isTaken) return;
  if (isTaken === undefined) {
    if (!checksHost && commits.every((id) => known.includes(id))) return;
    // What moves no ref needs no turn, so the agents of a crew do not each wait for the others' round trips.
    if (await send(site, host, { known, refs: [] }, commits)) return;
  }
  return feedHost(site, host, commits, { checksHost: true });
}

function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  const inside = stats?.isDirectory() ? readdirSync(path, { withFileTypes: true }) : [];
  const parts = inside.map((entry) => entry.name + (entry.isSymbolicLink() ? "" : stampOf(join(path, entry.name))));
  return digestOf([stats?.size, stats?.mtimeMs, ...parts].join("/"));
}

/** Gives the host's stand-in those files that have changed since it last got them. `sources` has each by its path there. */
export function feedCopies(
  site: Site,
  host: string,
  sources: Map<string, string>,
  isShown: (path: string) => boolean,
): Promise<void> {
  return feeding(site, host, async () => {
    const { copies } = readFed(site, host);
    const changed = [...sources]
      .map(([path, source]) => ({ path, source, stamp: stampOf(source) + site.workstream.hide }))
      .filter(({ path, stamp }) => copies[path] !== stamp);
    if (changed.length === 0) return;
    await withLuggage(site, async (there, folder) => {
      // What a link leads to is not on the host, so that goes in its place.
      for (const { path, source } of changed)
        if (existsSync(source)) copyPath(realPath(source), join(folder, path), isShown);
      await packFolder(folder, there);
      await copiesErrand(
        site,
        host,
        changed.map(({ path }) => path),
        { there },
      );
    });
    const stamps = Object.fromEntries(changed.map(({ path, stamp }) => [path, stamp]));
    noteFed(site, host, (fed) => ({ copies: { ...fed.copies, ...stamps } }));
  });
}
