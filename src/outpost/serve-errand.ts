import { rmSync } from "node:fs";
import { join, relative } from "node:path";
import type { Duplex } from "node:stream";
import { isInside } from "../base/paths";
import type { Environment } from "../base/shell";
import { randomToken } from "../base/text";
import type { Workstream } from "../context/context";
import { standInAt } from "../hosts/address";
import { readParcel, writeParcel } from "../hosts/parcels";
import { type Reply, type Request, toFailure } from "../hosts/protocol";
import { errandTitled } from "./errands";

/** The workstream as this machine has it. */
function workstreamHere({ workstream, home }: Request, folder: string, env: Environment): Workstream {
  if (!workstream) return { id: 0, name: "" } as Workstream;
  const repo = standInAt(folder);
  const move = (path: string): string => {
    if (isInside(path, workstream.repo)) return join(repo, relative(workstream.repo, path));
    return home && env.HOME && isInside(path, home) ? join(env.HOME, relative(home, path)) : path;
  };
  const moveAll = (list: string): string => JSON.stringify((JSON.parse(list) as string[]).map(move));
  return { ...workstream, repo, allowWrite: moveAll(workstream.allowWrite), hide: moveAll(workstream.hide) };
}

/** Does the one errand that a channel brings, and gives its title. If the channel closes first, the errand is interrupted. */
export async function serveErrand(
  channel: Duplex,
  folder: string,
  env: Environment,
  onDone: (title: string) => void,
): Promise<string> {
  const [there, back] = ["there", "back"].map((name) => join(luggageFolderIn(folder), `${name}-${randomToken()}`));
  try {
    const request = await readParcel<Request>(channel, () => there);
    const stop = new AbortController();
    channel.on("close", () => stop.abort()).resume();
    const reply: Reply = { warnings: [] };
    const warn = (message: string): void => void reply.warnings.push(message);
    const site = { env, stateDir: folder, workstream: workstreamHere(request, folder, env), warn, signal: stop.signal };
    try {
      reply.result = await errandTitled(request.title).work(site, request.input as never, { there, back });
    } catch (error) {
      reply.failure = toFailure(error);
    }
    onDone(request.title);
    await writeParcel(channel, reply, back);
    await new Promise((done) => channel.end(done));
    return request.title;
  } finally {
    for (const file of [there, back]) rmSync(file ?? "", { force: true });
  }
}

export const luggageFolderIn = (folder: string): string => join(folder, "luggage");
