import { appendFileSync, writeFileSync } from "node:fs";
import type { Duplex } from "node:stream";
import { agentsOf, identityVariables } from "../agents/agent";
import { MusterError } from "../base/errors";
import { inTurn } from "../base/in-turn";
import { readText } from "../base/json";
import type { Environment } from "../base/shell";
import { splitLines } from "../base/text";
import type { Scope } from "../context/context";
import { linePath } from "../hosts/address";
import { readParcel, writeParcel } from "../hosts/parcels";
import type { FromAgent } from "../hosts/protocol";
import { runCall, runSpooledHook } from "../relay/run-call";
import { RelayServer, type Runner } from "../relay/server";

/** A client whose own connection closes while the line is whole has been killed. */
const LINGER_MS = 1000;
/** How long the clients may take to come back after the line has. */
const RETURN_MS = 30_000;
const MOST_REMEMBERED = 2000;

/** Done twice, these have the effect of once. */
const isRepeatable = ([noun, verb]: string[]): boolean => noun === "task" && (verb === "close" || verb === "claim");

/** Runs the calls and the hooks of one host's agents, each once. */
export class AgentCalls {
  private readonly relays = new Map<string, RelayServer>();
  /** The ids that have been begun, by this keeper or by one that was killed. */
  private readonly begun: Set<string>;
  private readonly begunFile: string;

  constructor(
    private readonly scope: Scope,
    private readonly host: string,
    private readonly upSince: () => number | undefined,
  ) {
    this.begunFile = linePath(scope, host, "calls");
    const recent = splitLines(readText(this.begunFile) ?? "").slice(-MOST_REMEMBERED);
    writeFileSync(this.begunFile, recent.map((id) => `${id}\n`).join(""));
    this.begun = new Set(recent);
  }

  async accept(channel: Duplex): Promise<void> {
    const { token, hook } = await readParcel<FromAgent>(channel);
    if (!hook) return this.relayOf(token).accept(channel.resume());
    // It is sent again if the line broke before the answer, perhaps while it is still being run.
    await inTurn(`hook ${token}`, async () => {
      const [env, id] = [this.envOf(token), `${token}-${hook.id}`];
      if (!env || this.begun.has(id)) return;
      await runSpooledHook(env, hook);
      this.remember(id);
    });
    await writeParcel(channel, {});
    channel.end().resume();
  }

  /** A host speaks only for its own agents. */
  private envOf(token: string): Environment | undefined {
    const { scope, host } = this;
    const agent = agentsOf(scope).find((each) => each.token === token && each.host === host);
    if (!agent) this.relays.delete(token);
    return agent && { ...scope.env, ...identityVariables(scope, agent), MU_HOST: host };
  }

  private remember(id: string): void {
    this.begun.add(id);
    appendFileSync(this.begunFile, `${id}\n`);
    const [oldest = ""] = this.begun;
    if (this.begun.size > MOST_REMEMBERED) this.begun.delete(oldest);
  }

  private relayOf(token: string): RelayServer {
    const run: Runner = (args, exchange, id) => {
      const env = this.envOf(token);
      if (!env)
        return Promise.reject(new MusterError("AgentNotFoundError", "This agent has been closed or started anew"));
      if (this.begun.has(id) && !isRepeatable(args))
        return Promise.reject(
          new MusterError(
            "HostError",
            "mu was ended during this call, which may have taken effect. Look, and repeat it if not",
          ),
        );
      this.remember(id);
      return runCall(env, args, exchange);
    };
    const mayBeCutOff = (): boolean => Date.now() - (this.upSince() ?? Infinity) < RETURN_MS;
    const relay = this.relays.get(token) ?? new RelayServer(run, LINGER_MS, mayBeCutOff);
    this.relays.set(token, relay);
    return relay;
  }
}
