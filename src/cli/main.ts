import { closeStores } from "../store/store";
import { runCommand } from "./command";
import { readInput } from "./input";
import { write } from "./output";

/** An agent's folder may have been removed under it, and it must still be able to call mu. */
function currentFolder(): string {
  try {
    return process.cwd();
  } catch {
    process.chdir("/");
    return process.env.PWD ?? "/";
  }
}

export async function main(argv: string[], onVerbDone: (words: string[]) => void): Promise<void> {
  process.exitCode = await runCommand(argv, {
    call: { env: process.env, cwd: currentFolder() },
    write,
    read: async (path, limit) => readInput(path, limit),
    streams: () => ({ input: process.stdin, output: process.stdout }),
    onVerbDone,
  });
  // Exiting at once skips Node's teardown of its heap, which takes milliseconds, and more after a fork.
  process.once("beforeExit", () => {
    closeStores();
    process.exit();
  });
}
