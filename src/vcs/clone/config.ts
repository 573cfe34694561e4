import { splitZ } from "../git";
import { git, type RepoLocation } from "../run";

// A worktree shares the project's config. A clone gets a copy of what bears on files and commits, and of no log-in.

const COPIED = new RegExp(
  `^(${[
    "(user|author|committer)\\.(name|email)",
    "core\\.(autocrlf|eol|safecrlf|filemode|symlinks|ignorecase|precomposeunicode|whitespace|commentchar)",
    "core\\.(hookspath|excludesfile|attributesfile|checkroundtripencoding)",
    "(filter|merge|diff|lfs|submodule|i18n|rebase|rerere|apply|feature)\\..*",
    "remote\\..*\\.(url|fetch|lfsurl|promisor|partialclonefilter)",
  ].join("|")})$`,
);
const SPARSE = /^(core\.sparsecheckout(cone)?|index\.sparse)$/;

const OWN: Setting[] = [
  ["core.bare", "false"],
  ["core.logallrefupdates", "true"],
  // The keys are hidden. A landing signs the commits, where the project asks for that.
  ["commit.gpgsign", "false"],
  ["tag.gpgsign", "false"],
  // A gc would drop the objects that the project has too, and the project may drop them later.
  ["gc.auto", "0"],
  ["maintenance.auto", "false"],
  ["core.fsmonitor", "false"],
];

export type Setting = [key: string, value: string];

const withoutLogIn = (text: string): string => text.replace(/(https?:\/\/)[^/@\s]*@/g, "$1");

const quoted = (text: string): string => `"${text.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;

function toLines([key, value]: Setting): string {
  const [section, ...rest] = key.split(".");
  const name = rest.pop();
  return `[${section}${rest.length > 0 ? ` ${quoted(rest.join("."))}` : ""}]\n\t${name} = ${quoted(value)}\n`;
}

/** The user's own config is read in the project, since a part of it may apply only there. */
export async function readSettings(gitStore: RepoLocation): Promise<Setting[]> {
  return splitZ(await git(gitStore, ["config", "--list", "-z"])).map((entry): Setting => {
    const [key = "", ...lines] = withoutLogIn(entry).split("\n");
    return [key, lines.length > 0 ? lines.join("\n") : "true"];
  });
}

/** The text of a clone's config. */
export function configForClone(all: Setting[], keepsSparse: boolean): string {
  const copied = all.filter(([key]) => COPIED.test(key) || (keepsSparse && SPARSE.test(key)));
  const hashes = all.filter(([key]) => key === "extensions.objectformat");
  const noPush = copied
    .filter(([key]) => /^remote\..*\.url$/.test(key))
    .map(([key]): Setting => [key.replace(/url$/, "pushurl"), "mu-lands-the-work-so-do-not-push"]);
  const version: Setting = ["core.repositoryformatversion", hashes.length > 0 ? "1" : "0"];
  return [version, ...hashes, ...copied, ...noPush, ...OWN].map(toLines).join("");
}
