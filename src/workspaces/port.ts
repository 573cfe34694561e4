import { createServer } from "node:net";
import type { Context } from "../context/context";

// Below the range from which systems pick ports of their own. The step leaves each agent nine more after its own.
const FIRST_PORT = 20_000;
const STEP = 10;

const isListenable = (port: number): Promise<boolean> =>
  new Promise((done) => {
    const server = createServer().once("error", (error: NodeJS.ErrnoException) => done(error.code !== "EADDRINUSE"));
    server.listen(port, "127.0.0.1", () => server.close(() => done(true)));
  });

/** Calls `take`, inside a transaction, with a port that no other workspace has and nothing listens on. */
export async function withFreePort<Result>({ store }: Context, take: (port: number) => Result): Promise<Result> {
  const isTaken = (port: number): boolean => store.number("SELECT count(*) FROM workspaces WHERE port = ?", port) > 0;
  for (let port = FIRST_PORT; ; port += STEP) {
    if (isTaken(port) || !(await isListenable(port))) continue;
    const taken = store.write(() => (isTaken(port) ? undefined : [take(port)]));
    if (taken) return taken[0] as Result;
  }
}
