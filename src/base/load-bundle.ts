import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

/** Loads one of the build's ES modules by its entry's name: `loadBundle<typeof import("../dashboard/main")>("dashboard")`. */
export function loadBundle<Exports>(entry: string): Promise<Exports> {
  const loader = createRequire(join(import.meta.dirname, "/"))("./native-import.cjs");
  const { nativeImport } = loader as typeof import("./native-import");
  return nativeImport(pathToFileURL(join(import.meta.dirname, `${entry}.mjs`)).href) as Promise<Exports>;
}
