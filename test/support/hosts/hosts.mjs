import { appendFileSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { delimiter, join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { Host, makeKey } from "./host.mjs";
import { environmentOf, kill, listProcesses } from "./processes.mjs";
import { AGENTS, pathOf, quote, writeFile, writeScript } from "./system.mjs";

// The first value of each option counts. A name that is no host of the test's is never looked up or connected to.
const configOf = (folder) => `Include ${folder}/hosts.conf
Host *
  ProxyCommand /bin/sh -c 'echo "ssh: Could not resolve hostname: Name or service not known" >&2'
  IdentityFile ${folder}/key
  IdentitiesOnly yes
  IdentityAgent none
  UserKnownHostsFile ${folder}/known_hosts
  GlobalKnownHostsFile /dev/null
`;

const entryOf = ({ name, port }) => `Host ${name}
  HostName 127.0.0.1
  Port ${port}
  HostKeyAlias ${name}
  User dev
  ProxyCommand none
`;

/** The hosts of one test, and an `ssh` that knows only them. */
export class Hosts {
  // A longer temp folder could overflow a socket's path.
  folder = realpathSync(mkdtempSync("/tmp/mu-hosts-"));
  bin = join(this.folder, "bin");
  config = join(this.folder, "ssh_config");
  knownHosts = join(this.folder, "known_hosts");
  all = [];

  constructor() {
    this.authorizedKey = makeKey(join(this.folder, "key"));
    writeFile(this.config, configOf(this.folder));
    writeFile(join(this.folder, "hosts.conf"), "");
    // ssh finds its files by the user's real home, whatever HOME says.
    writeScript(join(this.bin, "ssh"), `exec ${quote(pathOf("ssh"))} -F ${this.config} "$@"`);
    for (const [name, path] of Object.entries(AGENTS))
      writeScript(join(this.bin, name), `exec ${quote(process.execPath)} ${quote(path)} "$@"`);
  }

  /** Puts that `ssh` on an environment's PATH. */
  offerTo(env) {
    env.PATH = `${this.bin}${delimiter}${env.PATH}`;
  }

  /** Takes the options of `Host`. */
  async start(name, options) {
    const host = new Host(name, join(this.folder, name), { authorizedKey: this.authorizedKey, ...options });
    this.all.push(host);
    await host.start();
    appendFileSync(join(this.folder, "hosts.conf"), entryOf(host));
    appendFileSync(this.knownHosts, `${name} ${host.publicKey}`);
    return host;
  }

  /** The processes at this end that were given that PATH. */
  processes() {
    return listProcesses().filter(({ pid }) => pid !== process.pid && environmentOf(pid).includes(this.bin));
  }

  keepers() {
    return this.processes().filter(({ words }) => words.some((word) => word.endsWith("/keeper.cjs")));
  }

  /** Ends the hosts and those processes, and leaves the files. */
  async stop() {
    for (let left = this.processes(); left.length > 0; left = this.processes()) {
      for (const { pid } of left) kill(pid);
      await pause(10);
    }
    await Promise.all(this.all.map((host) => host.dispose()));
  }

  async dispose() {
    await this.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
