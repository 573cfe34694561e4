import { existsSync } from "node:fs";
import { adapterNamed } from "../adapters/registry";
import { messageOf } from "../base/errors";
import { quote, shellLine } from "../base/shell";
import { formatDuration, randomToken } from "../base/text";
import { locateState, openContext, type ProcessContext, type Scope } from "../context/context";
import { checkHost, inLogInShell } from "../hosts/address";
import { callOver } from "../hosts/call";
import { clockErrand } from "../hosts/clock";
import { type Connection, dial } from "../hosts/dial";
import type { Errand } from "../hosts/errand";
import { lookUpHost } from "../hosts/hosts";
import { reachHost } from "../hosts/reach";
import { seatsOn } from "../workstreams/named-hosts";
import { allWorkstreams, scopeOf, scopeOrNone } from "../workstreams/scope";
import { type Finding, failure, ok, warning } from "./findings";
import { examineErrand, type Needs, tidyErrand } from "./on-host";

const SLOW_ROUND_TRIP_MS = 500;
const MOST_OFFSET_MS = 5000;

type Ask = <Input, Result>(errand: Errand<Input, Result>, input: Input) => Promise<Result>;

/** `sudo` needs only a terminal, and other programs may be only on the log-in shell's PATH. */
const fixOn = (host: string, command: string): string =>
  command.startsWith("sudo ") ? shellLine(["ssh", "-t", host, command]) : inLogInShell(host, command);

/** The quickest of a few trips says most, since the others waited for something else. */
async function checkTime(host: string, ask: Ask): Promise<Finding[]> {
  let best = { tripMs: Infinity, offsetMs: 0 };
  for (let left = 3; left > 0; left--) {
    const sentAt = Date.now();
    const theirs = await ask(clockErrand, null);
    const tripMs = Date.now() - sentAt;
    if (tripMs < best.tripMs) best = { tripMs, offsetMs: theirs - sentAt - tripMs / 2 };
  }
  const { tripMs, offsetMs } = best;
  const offset = `${formatDuration(Math.abs(offsetMs))} ${offsetMs > 0 ? "ahead of" : "behind"} this machine's`;
  return [
    tripMs < SLOW_ROUND_TRIP_MS
      ? ok("round trip", `${tripMs} ms`)
      : warning(
          "round trip",
          `${tripMs} ms, and a prompt takes several. Look for a slow jump host`,
          `ssh -v ${quote(host)} true`,
        ),
    Math.abs(offsetMs) < MOST_OFFSET_MS + tripMs / 2
      ? ok("clock", `within ${MOST_OFFSET_MS / 1000}s of this machine's`)
      : warning(
          "clock",
          `${offset}, so its commits get wrong dates, and a CLI's log-in may be refused`,
          fixOn(host, "sudo timedatectl set-ntp true"),
        ),
  ];
}

async function examineOver(
  { channels }: Connection,
  call: ProcessContext,
  host: string,
  needs: Needs,
): Promise<Finding[]> {
  const ask: Ask = async ({ title }, input) =>
    (await callOver(channels.openChannel(), call, host, { title, input })) as never;
  try {
    const time = await checkTime(host, ask);
    const found = await ask(examineErrand, needs);
    return [...time, ...found.map((each) => ({ ...each, command: each.command && fixOn(host, each.command) }))];
  } catch (error) {
    return [failure("line", messageOf(error), `ssh -v ${quote(host)} true`)];
  } finally {
    await ask(tidyErrand, null).catch((error) =>
      call.warn(`A folder of the check is left on ${host}: ${messageOf(error)}`),
    );
    channels.break();
  }
}

function needsOf(scope: Scope | undefined, host: string): Needs {
  const keys = scope?.workstream.id ? seatsOn(scope.workstream, host) : [];
  return { sandbox: scope?.workstream.sandbox === "on", clis: keys.filter((key) => adapterNamed(key)) };
}

/** A keeper that was refused a log-in tries seldom, and whoever runs this has probably just mended that. */
async function mendLines(scope: Scope | undefined, host: string): Promise<Finding[]> {
  const all = scope ? allWorkstreams(scope).map((workstream) => scopeOf(scope, workstream)) : [];
  const mend = (each: Scope): Promise<Finding> => {
    const { name } = each.workstream;
    return reachHost(each, host).then(
      () => ok(`workstream ${name}`, "its line was down, and is back"),
      (error) => failure(`workstream ${name}`, messageOf(error), `mu state -w ${name}`),
    );
  };
  return Promise.all(all.filter((each) => lookUpHost(each, host)?.lostAt).map(mend));
}

/** Checks a host over a line of its own, and leaves nothing there. It needs no workstream. */
export async function examineHost(
  call: ProcessContext & { workstreamName?: string },
  host: string,
): Promise<Finding[]> {
  checkHost(host);
  const hasStore = existsSync(locateState(call).databasePath);
  const scope = hasStore ? await scopeOrNone(openContext(call), call.workstreamName) : undefined;
  const name = `doctor-${randomToken().slice(0, 8)}`;
  const line = await dial({ host, env: call.env, name, onChannel: (channel) => channel.destroy() });
  if ("reason" in line) {
    const [first, ...others] = line.fixes;
    const message = [line.reason, ...others.map(({ intent, command }) => `${intent}: ${command}`)].join(". ");
    return [
      failure("connection", `${host} cannot be used: ${message}`, first?.command ?? `ssh -v ${quote(host)} true`),
    ];
  }
  return [
    ok("connection", `ssh accepts the host key of ${host}, and logs in with no prompt`),
    ...(await examineOver(line, call, host, needsOf(scope, host))),
    ...(await mendLines(scope, host)),
  ];
}
