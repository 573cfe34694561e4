import { dirname } from "node:path";
import { parseJson, readText } from "../base/json";
import { realPath } from "../base/paths";

/** In a CLI's JSON file of decisions by folder: the one for this folder, or else for the nearest above it. */
export function nearestEntry(file: string, folder: string): unknown {
  const entries = new Map(Object.entries(parseJson(readText(file) ?? "") ?? {}));
  let path = realPath(folder);
  while (!entries.has(path) && path !== dirname(path)) path = dirname(path);
  return entries.get(path);
}

/** What a `trustedFolders.json`, as Gemini CLI and Qwen Code keep it, says of a folder. */
export function isTrustedIn(file: string, folder: string): boolean | undefined {
  const decision = nearestEntry(file, folder);
  return typeof decision === "string" ? decision.startsWith("TRUST_") : undefined;
}
