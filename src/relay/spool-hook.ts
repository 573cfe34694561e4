import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { MAX_FILE_BYTES } from "../base/limits";
import { readBytes, toText } from "../cli/input";

/** The value of a flag, however it was written. */
function valueOfFlag(args: string[], flag: string): string | undefined {
  const index = args.indexOf(flag);
  return index >= 0 ? args[index + 1] : args.find((word) => word.startsWith(`${flag}=`))?.slice(flag.length + 1);
}

/** On a host a hook leaves a file, which the outpost sends on when it can. So no state of the line holds up the CLI. */
export function spoolHook(spool: string, args: string[]): void {
  // Names sort by a clock that never goes back while the machine is up, and no agent outlives that.
  const id = `${String(process.hrtime.bigint()).padStart(20, "0")}-${process.pid}`;
  const path =
    valueOfFlag(args, "--file") ?? (args[1] === "cli" || valueOfFlag(args, "--text") === "-" ? "-" : undefined);
  const input = path === undefined ? "" : toText(readBytes(path, MAX_FILE_BYTES), path, MAX_FILE_BYTES);
  const draft = join(spool, `.${id}`);
  writeFileSync(draft, JSON.stringify({ args, input }), { mode: 0o600 });
  renameSync(draft, join(spool, id));
}
