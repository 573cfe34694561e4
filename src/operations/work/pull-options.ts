import { FORGE_KEYS } from "../../forges/forge";
import { choice, flag, text } from "../options";

export const pullOptions = {
  base: text("--base <branch>", "the branch to merge it into, or remote/branch (default: the repository's default)"),
  remote: text("--remote <name>", "the remote to push to, which may be a fork (default: git's choice, or origin)"),
  draft: flag("--draft", "make it a draft, and leave it so"),
  forge: choice("--forge <forge>", "what the remote's host runs (default: detected)", FORGE_KEYS),
};
