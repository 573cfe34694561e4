import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Options } from "tsup";

const folders = new Set<string>();

function noticeOf(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), "utf8") : ""}`;
}

/** The bundles hold other people's code, so the package carries their licences. */
export const collectLicenses: NonNullable<Options["esbuildPlugins"]>[number] = {
  name: "licenses",
  setup(build) {
    build.initialOptions.metafile = true;
    build.onEnd(({ metafile }) => {
      for (const path of Object.keys(metafile?.inputs ?? {}))
        for (const folder of /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []) folders.add(folder);
      mkdirSync("dist", { recursive: true });
      writeFileSync("dist/LICENSES.txt", [...folders].sort().map(noticeOf).join("\n\n"));
    });
  },
};
