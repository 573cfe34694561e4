import { readdirSync } from "node:fs";
import { join } from "node:path";
import { tryOr } from "../base/errors";

// An agent that cannot reach mu's state has a folder with the relay's client, and the socket that this calls.

export const CLIENT_FILE = "relay-client.cjs";

export const relayFolderIn = (agentFolder: string): string => join(agentFolder, "relay");

export const socketIn = (relay: string): string => join(relay, "socket");

/** Only on a host. A hook leaves a file here, so that it need not wait for the line. */
export const hookSpoolIn = (relay: string): string => join(relay, "hooks");

/** The names of the hooks that wait there, oldest first. Each begins with the time by `process.hrtime`. */
export const hooksIn = (spool: string): string[] =>
  tryOr(() => readdirSync(spool), [])
    .filter((name) => /^\d+-\d+$/.test(name))
    .sort();

/** Only on a host. A client that may not connect to the socket makes its pipes here. */
export const pipesIn = (relay: string): string => join(relay, "pipes");

/** Only on a host. It tells the outpost whose calls come to the socket. */
export const tokenFileIn = (relay: string): string => join(relay, "token");
