import { connect, type Socket } from "node:net";
import type { Duplex } from "node:stream";
import { MusterError, messageOf } from "../base/errors";
import { withShortPath } from "../base/socket-path";
import { pollFor, throwIfAborted } from "../base/time";
import type { Site } from "../context/context";
import { linePath } from "./address";
import { brokenLine, checkHostStep } from "./failures";
import { readParcel, writeParcel } from "./parcels";
import { fromFailure, type Knock, type Luggage, type Reply, type Request, type Welcome } from "./protocol";
import { KEEPER_ENTRY, startKeeper } from "./start-keeper";

const KEEPER_START_MS = 60_000;
const START_AGAIN_MS = 3000;

export const keeperSocket = (site: Site, host: string): string => linePath(site, host, "socket");

/** Undefined if no keeper listens, or if it is just ending. */
async function knock(site: Site, host: string, insists: boolean): Promise<[Socket, Welcome] | undefined> {
  const socket = withShortPath(keeperSocket(site, host), (path) => connect(path)).on("error", () => {});
  const hangUp = (): void => void socket.destroy();
  site.signal?.addEventListener("abort", hangUp);
  socket.on("close", () => site.signal?.removeEventListener("abort", hangUp));
  await writeParcel(socket, {
    insists,
    authSocket: site.env.SSH_AUTH_SOCK,
    patienceMs: site.patienceMs,
  } satisfies Knock);
  return readParcel<Welcome>(socket).then(
    (welcome) => [socket, welcome],
    () => void hangUp(),
  );
}

/** A stream to the host's outpost, by way of the line's keeper. A line that is known to be broken fails at once. */
export async function openLine(site: Site, host: string, insists = false): Promise<Socket> {
  throwIfAborted(site.signal);
  let startedAt = 0;
  const knockOrStart = async (): Promise<[Socket, Welcome] | undefined> => {
    const answered = await knock(site, host, insists);
    if (!answered && Date.now() - startedAt > START_AGAIN_MS && startKeeper(site, host)) startedAt = Date.now();
    return answered;
  };
  const [socket, welcome] = (await pollFor(knockOrStart, KEEPER_START_MS, site.signal)) ?? [];
  if (!socket)
    throw new MusterError("HostError", `${KEEPER_ENTRY}, which holds the line to ${host}, does not start`, [
      checkHostStep(host),
    ]);
  if (welcome?.reason === undefined) return socket;
  socket.destroy();
  throw brokenLine(host, welcome.reason, welcome.fixes);
}

/** Has the outpost at the other end of a stream do one errand. Closing the stream interrupts it. */
export async function callOver(
  stream: Duplex,
  site: Pick<Site, "env" | "warn" | "signal"> & Pick<Request, "workstream">,
  host: string,
  errand: Pick<Request, "title" | "input">,
  { there, back }: Luggage = {},
): Promise<unknown> {
  let reply: Reply;
  try {
    await writeParcel(stream, { ...errand, workstream: site.workstream, home: site.env.HOME } satisfies Request, there);
    reply = await readParcel<Reply>(stream, () => back);
  } catch (error) {
    throwIfAborted(site.signal);
    throw brokenLine(host, messageOf(error));
  } finally {
    stream.destroy();
  }
  for (const warning of reply.warnings) site.warn(`On ${host}: ${warning}`);
  if (reply.failure) throw fromFailure(host, reply.failure);
  return reply.result;
}

export const callHost = async (
  site: Site,
  host: string,
  errand: Pick<Request, "title" | "input">,
  luggage: Luggage,
): Promise<unknown> => callOver(await openLine(site, host), site, host, errand, luggage);
