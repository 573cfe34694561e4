import { readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { inTurn } from "../../base/in-turn";
import { isFolder } from "../../base/paths";
import { moveContents } from "../../base/remove-folder";
import { randomToken } from "../../base/text";
import { type Site, workstreamPath } from "../../context/context";
import { type Errand, errand } from "../../hosts/errand";
import { deleteFolder } from "../../hosts/folders";
import { disarmRepositories } from "../../vcs/clone/disarm";
import { borrowObjects } from "../../vcs/clone/git-folder";
import { packFolder, unpackFolder, withLuggage } from "./luggage";

interface Taking {
  path: string;
  /** The folder itself stays, for an agent that runs there. */
  inPlace?: boolean;
}

/** Moves the files aside first, so that none is written after it has been packed. Gives where they are now. */
export const takeErrand: Errand<Taking, string> = errand("take folder", (_, { path, inPlace }: Taking, { back }) =>
  inTurn(path, async () => {
    const aside = `${path}.${randomToken()}`;
    if (isFolder(path)) inPlace ? moveContents(path, aside) : renameSync(path, aside);
    await packFolder(aside, back);
    return aside;
  }),
);

/** The folders beside the workspaces, such as those that a broken line left aside. */
export const listErrand: Errand<null, string[]> = errand("list workspaces", (site, _: null) => {
  const folder = workstreamPath(site, "workspaces");
  return (isFolder(folder) ? readdirSync(folder) : []).map((name) => join(folder, name)).filter(isFolder);
});

/** Moves a host's folder to `to`, among the rescues. It is deleted there only once `keep` has recorded it. */
export function bringBackFolder<Kept>(
  site: Site,
  host: string,
  taking: Taking,
  to: string,
  keep: (move: () => void) => Kept,
): Promise<Kept | null> {
  return withLuggage(site, async (back, folder) => {
    const aside = await takeErrand(site, host, taking, { back });
    const hasFiles = await unpackFolder(back, folder);
    borrowObjects(site.workstream.repo, folder);
    disarmRepositories(folder);
    const kept = hasFiles ? keep(() => renameSync(folder, to)) : null;
    await deleteFolder(site, host, aside);
    return kept;
  });
}
