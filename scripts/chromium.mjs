import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const FOLDERS = [...(process.env.PATH ?? "").split(delimiter), "/Applications/Google Chrome.app/Contents/MacOS"];

/** The installed Chromium or Chrome, or undefined where there is none. */
export const CHROMIUM = ["chromium", "google-chrome", "Google Chrome", "chromium-browser"]
  .flatMap((name) => FOLDERS.map((folder) => join(folder, name)))
  .find((path) => existsSync(path));

/** It has no time limit of its own, since a loaded machine may take long to start it. */
export function launchChromium() {
  if (!CHROMIUM) throw new Error("This needs Chromium. Install it with: node scripts/setup.mjs --chromium");
  return chromium.launch({ executablePath: CHROMIUM, timeout: 0, args: ["--disable-gpu", "--disable-quic"] });
}
