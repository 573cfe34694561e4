import { type FSWatcher, readdirSync, rmSync, watch } from "node:fs";
import { createServer, type Server } from "node:net";
import { join } from "node:path";
import type { Duplex } from "node:stream";
import { hookSpoolIn, hooksIn, pipesIn, relayFolderIn, socketIn, tokenFileIn } from "../agents/relay-folder";
import { tryOr } from "../base/errors";
import { inTurn } from "../base/in-turn";
import { listAt, parseJson, readText, textAt } from "../base/json";
import { readingWithin } from "../base/reading-within";
import { withShortPath } from "../base/socket-path";
import { type Channels, splice } from "../hosts/channels";
import { readParcel, writeParcel } from "../hosts/parcels";
import type { FromAgent } from "../hosts/protocol";
import { acceptPipes } from "../relay/pipes";

const LOOK_AGAIN_MS = 2000;
const MOST_CONNECTIONS = 256;

/** Passes one agent's calls and hooks on to the keeper. */
class AgentPost {
  private readonly server: Server;
  private readonly watchers: (FSWatcher | undefined)[];
  private readonly timer: NodeJS.Timeout;
  private isClosed = false;

  constructor(
    private readonly channels: Channels,
    private readonly relay: string,
    private readonly token: string,
  ) {
    this.server = createServer((client) => void this.passOn(client)).on("error", () => {});
    this.server.maxConnections = MOST_CONNECTIONS;
    rmSync(socketIn(relay), { force: true });
    withShortPath(socketIn(relay), (path) => this.server.listen(path));
    const look = (): void => {
      void this.sendHooks();
      for (const client of acceptPipes(pipesIn(relay))) void this.passOn(client);
    };
    this.watchers = [hookSpoolIn(relay), pipesIn(relay)].map((folder) =>
      tryOr(() => watch(folder, look).on("error", () => {}), undefined),
    );
    this.timer = setInterval(look, this.watchers.every(Boolean) ? LOOK_AGAIN_MS : 100);
    look();
  }

  close(): void {
    this.isClosed = true;
    this.server.close();
    for (const watcher of this.watchers) watcher?.close();
    clearInterval(this.timer);
  }

  private async passOn(client: Duplex): Promise<void> {
    client.on("error", () => client.destroy());
    // What the agent reported before this call is heard before it.
    await this.sendHooks();
    const channel = this.channels.openChannel();
    await writeParcel(channel, { token: this.token } satisfies FromAgent);
    splice(client, channel);
  }

  /** In order, and each file is deleted only once the keeper has dealt with it. */
  private sendHooks(): Promise<void> {
    const spool = hookSpoolIn(this.relay);
    return inTurn(spool, async () => {
      for (const id of this.isClosed ? [] : hooksIn(spool)) {
        // A sandboxed agent can put anything here.
        const hook = readingWithin([spool], () => parseJson(readText(join(spool, id)) ?? ""));
        const args = listAt(hook, "args").map(String);
        const channel = this.channels.openChannel();
        await writeParcel(channel, {
          token: this.token,
          hook: { id, args, input: textAt(hook, "input") ?? "" },
        } satisfies FromAgent);
        await readParcel(channel).finally(() => channel.destroy());
        rmSync(join(spool, id), { recursive: true, force: true });
      }
    }).catch(() => {});
  }
}

const namesIn = (folder: string): string[] => tryOr(() => readdirSync(folder), []).map((name) => join(folder, name));

/** A post for each agent that has a folder here. */
export class AgentPosts {
  private readonly byToken = new Map<string, AgentPost>();

  constructor(
    private readonly channels: Channels,
    private readonly folder: string,
  ) {}

  /** Opens and closes posts to match the folders as they are now. */
  update(): void {
    const agents = namesIn(join(this.folder, "workstreams")).flatMap((each) => namesIn(join(each, "agents")));
    const relays = new Map(agents.map(relayFolderIn).map((relay) => [readText(tokenFileIn(relay)), relay]));
    // First, since closing a socket deletes its path, which a new launch uses again.
    for (const [token, post] of this.byToken) {
      if (relays.has(token)) continue;
      post.close();
      this.byToken.delete(token);
    }
    for (const [token, relay] of relays)
      if (token && !this.byToken.has(token)) this.byToken.set(token, new AgentPost(this.channels, relay, token));
  }
}
