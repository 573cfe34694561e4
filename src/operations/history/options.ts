import { count, text } from "../options";

export const hitLimit = count("-n, --limit <count>", "at most this many (default: 50; 0 for all)");
export const out = text("--out <dir>", "the folder to write (default: a new one in the state folder)");
export const newName = text("--as <name>", "the name of the new workstream (default: the one that it had)");
