import { join, resolve } from "node:path";
import { readText } from "../../base/json";
import type { Site } from "../../context/context";
import { configForClone, readSettings, type Setting } from "../../vcs/clone/config";
import { commonFolderOf } from "../../vcs/clone/git-folder";
import { listUnused, UNUSED_LIST } from "../../vcs/submodules";
import { storeOf } from "./host-store";

const ONLY_FOR_THIS_MACHINE = [
  // What its disk can do.
  /^core\.(filemode|symlinks|ignorecase|precomposeunicode)$/,
  // Its rules are sent instead, so that the host's own file applies too.
  /^core\.excludesfile$/,
  // These name programs that a host may lack, or values at which an older git stops, such as zdiff3. Drivers are sent.
  /^(merge|diff|rebase)\.[^.]+$/,
];

function readGlobalIgnores({ env, workstream }: Site, settings: Setting[]): string | undefined {
  const home = env.HOME ?? "";
  const named = settings.findLast(([key]) => key === "core.excludesfile")?.[1];
  if (named === undefined) return readText(join(env.XDG_CONFIG_HOME || join(home, ".config"), "git", "ignore"));
  return readText(named.startsWith("~/") ? join(home, named.slice(2)) : resolve(workstream.repo, named));
}

/** The texts of the files that a host's stand-in for the project has in its git folder, by their paths. */
export async function readGitFiles(site: Site): Promise<Record<string, string>> {
  const [gitStore, gitFolder] = [storeOf(site), commonFolderOf(site.workstream.repo)];
  const [settings, unused] = await Promise.all([readSettings(gitStore), listUnused(gitStore)]);
  const shared = ["info/attributes", "shallow"].flatMap((name) => {
    const text = readText(join(gitFolder, name));
    return text === undefined ? [] : [[name, text] as const];
  });
  const portable = settings.filter(([key]) => !ONLY_FOR_THIS_MACHINE.some((pattern) => pattern.test(key)));
  // The later rule wins, as the project's does over the user's.
  const ignores = [readGlobalIgnores(site, settings), readText(join(gitFolder, "info/exclude"))];
  return {
    ...Object.fromEntries(shared),
    "info/exclude": ignores.join("\n"),
    config: configForClone(portable, false),
    [UNUSED_LIST]: unused,
  };
}
