import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { isFolder } from "../base/paths";
import { removeFolder } from "../base/remove-folder";
import { type Errand, errand } from "./errand";

export const hasFolder: Errand<string, boolean> = errand("has folder", (_, path: string) => isFolder(path));

export const deleteFolder: Errand<string, void> = errand("delete folder", (_, path: string) => removeFolder(path));

type Emptying = { path: string; kept: string[] };

export const emptyFolder: Errand<Emptying, void> = errand("empty folder", (_, { path, kept }: Emptying) => {
  for (const name of readdirSync(path).filter((each) => !kept.includes(each)))
    rmSync(join(path, name), { recursive: true, force: true });
});
