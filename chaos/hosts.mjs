// Two other machines, with an agent on each and the gate on one, and what goes wrong with them.
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { Hosts } from "../test/support/hosts/hosts.mjs";
import { killOne } from "./faults.mjs";
import { standIn } from "./world.mjs";

const NAMES = ["north", "south"];
const VARIABLES = ["JOURNAL", "FAULTS", "REAL_GIT"];

/** A host shares only the journal and the faults, so its calls to git and tmux are counted and spoilt like those here. */
export async function addHosts(world, random) {
  world.hosts = new Hosts();
  world.hosts.offerTo(world.env);
  for (const name of NAMES) {
    const host = await world.hosts.start(name, {
      programs: world.sandboxSettings.length > 0 ? ["bwrap"] : [],
      reads: [world.scripts],
      shares: [world.journal, world.faults, join(world.root, "calls")],
    });
    for (const [program, status] of Object.entries({ git: 128, tmux: 1 }))
      host.write(`bin/${program}`, standIn(program, `/opt/tools/${program}`, world.faults, status), 0o755);
    const variables = VARIABLES.map((each) => `${each}=${world.env[each]}`).join(" ");
    appendFileSync(join(host.home, ".profile"), `export PATH=$HOME/bin:$PATH ${variables}\n`);
    host.write(".gitconfig", "[user]\nname = Chaos\nemail = chaos@example.com\n");
    await host.delay(random.pick([0, 0, 20]));
    world.machines.push(host);
  }
  const crew = [":1", ...NAMES.map((name) => `:1@${name}`)].join();
  // With the short time, a cut is often long enough for the run to give a task to another agent.
  world.hostSettings = ["--crew", crew, "--gate-host", random.pick(NAMES), "--host-timeout", random.pick(["1", "600"])];
}

const kindOfCut = (random) => random.pick(["reset", "reset", "unnoticed", "silent"]);
const CALLS = ["tmux *paste-buffer*", "tmux *new-*", "git *pack-objects*", "git *-pack*", "git *unpack-*", "git *"];

const onAHost = (fault) => (world, random) => fault(random.pick(world.machines), random);
const killProgram = (file) => (world, random) => killOne(world, random, (words) => file.test(words[1]));

export const HOST_FAULTS = {
  "cut a line": onAHost((host, random) => host.cut(kindOfCut(random))),
  "cut a line at a call": onAHost((host, random) =>
    host.cutAt(random.pick(["before", "after"]), random.pick(CALLS), kindOfCut(random)),
  ),
  "cut a line at a byte": onAHost((host, random) =>
    host.cutAfter(random.pick(["bytesToHost", "bytesFromHost"]), 1 + random.below(8000), kindOfCut(random)),
  ),
  "kill a host's tmux": onAHost((host) => host.killTmux()),
  "reboot a host": onAHost((host) => host.reboot()),
  "kill a keeper": killProgram(/keeper\.cjs$/),
  "kill an outpost": killProgram(/outpost-.*\.cjs$/),
};

const names = Object.keys(HOST_FAULTS);
export const HOST_MIX = [...names, ...names.filter((name) => name.startsWith("cut"))];

/** Restores the line a while after each cut, until the seed is over. */
export async function mendLine(world, host, random) {
  for (; !world.isOver; await pause(50)) {
    if ((await host.line()).isUp) continue;
    await pause(random.pick([100, 500, 1500, 4000]));
    await host.restore();
  }
}

/** Takes back the cuts that are still to come, and waits until each line is whole. */
export async function calmHosts(world) {
  for (const host of world.machines) await host.disarm();
  for (const host of world.machines) while (!(await host.line()).isUp) await pause(50);
}

export function leftOnHost(world, host) {
  const files = host.sh(
    `find .local/state/muster /tmp -path ${world.root} -prune -o ! -type d ! -path '/tmp/tmux-*' -print; true`,
  );
  return files.split("\n").flatMap((path) => (path ? `${host.name}:${path}` : []));
}
