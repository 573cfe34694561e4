import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { shellLine } from "../../src/base/shell";
import { runInResident } from "./residents";

const PERL = "/usr/bin/perl";

// Only the verbs that agents call most are passed on. Others may ask which process they are, or end their own pane.
// `hook ready` is not, since mu takes a new agent to have started once nothing in its pane is running.
const standInForNode = (socket) => `#!/bin/sh
case "$2 $3" in
  "hook ready") ;;
  "hook "* | "task close" | "agent drain" | "agent lookout")
    [ -z "$NODE_OPTIONS" ] && [ ! -t 1 ] && [ -x ${PERL} ] && [ . -ef "$PWD" ] &&
      PERL_BADLANG=0 exec ${shellLine([PERL, join(import.meta.dirname, "agent-calls.pl"), socket])} "$@" ;;
esac
exec ${shellLine([process.execPath])} "$@"
`;

/** Brings agents' calls and mu's own background jobs to resident processes. mu starts those through `node`. */
export class AgentCalls {
  folder = mkdtempSync("/tmp/mu-calls-");
  node = join(this.folder, "node");
  clients = new Set();
  calls = [];

  constructor() {
    const socket = join(this.folder, "socket");
    writeFileSync(this.node, standInForNode(socket), { mode: 0o755 });
    this.server = createServer((client) => {
      this.clients.add(client);
      let request = "";
      client.on("error", () => {});
      client.on("data", (chunk) => {
        request += chunk;
        if (request.endsWith("\n")) void this.serve(client, request.trimEnd());
      });
    }).listen(socket);
  }

  async serve(client, line) {
    const [entry, input, args, ...variables] = line.split(",").map((field) => Buffer.from(field, "hex"));
    const env = Object.fromEntries(variables.map((each) => String(each).split(/=(.*)/s, 2)));
    if (!existsSync(env.PWD)) return void client.destroy();
    const call = runInResident(String(entry), String(args).split("\0"), { cwd: env.PWD, env, input, node: this.node });
    this.calls.push(call);
    // The call dies with its client, as it would have with the pane or the tmux server.
    client.on("close", () => call.kill("SIGKILL"));
    const { exitCode = 1, stdout, stderr } = await call;
    client.end([exitCode, ...[stdout, stderr].map((text) => Buffer.from(text && `${text}\n`).toString("hex"))].join());
  }

  async close() {
    this.server.close();
    for (const client of this.clients) client.destroy();
    await Promise.all(this.calls);
    rmSync(this.folder, { recursive: true, force: true });
  }
}
