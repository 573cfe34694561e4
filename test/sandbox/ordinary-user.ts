import { execFileSync } from "node:child_process";
import { cpSync, existsSync, realpathSync, statSync, symlinkSync } from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import { Crew, MU, ROOT } from "../support/crew";

const NOBODY = 65534;

const isOpenToAll = (path) => (statSync(path).mode & 1) === 1 && (path === "/" || isOpenToAll(dirname(path)));

const copy = (from, to, options) => cpSync(from, to, { recursive: true, dereference: true, ...options });

/** A crew whose commands are run by `nobody`, for a suite that is itself run by root. Call `handOver` once it is set up. */
export class OrdinaryCrew extends Crew {
  entry = MU;

  /** This clone and its programs may be in root's home, so the user gets copies. */
  handOver() {
    const [mu, tools] = [join(this.root, "mu"), join(this.root, "tools")];
    // Other tests write the code cache meanwhile.
    copy(join(ROOT, "dist"), join(mu, "dist"), { filter: (path) => basename(path) !== "cache" });
    for (const file of ["package.json", "build/Release/better_sqlite3.node"])
      copy(join(ROOT, "node_modules/better-sqlite3", file), join(mu, "node_modules/better-sqlite3", file));
    const folders = ["node", "bwrap", "tmux", "git"].map((name) => this.offer(name, tools));
    this.env.PATH = [...new Set([...folders, "/usr/bin", "/bin"])].join(delimiter);
    this.entry = join(mu, "dist", "mu.cjs");
    execFileSync("chown", ["-R", `${NOBODY}:${NOBODY}`, this.root]);
    this.user = { uid: NOBODY, gid: NOBODY };
  }

  /** The folder in which the user finds a program. A copy brings the libraries that are installed beside it. */
  offer(name, tools) {
    const found =
      name === "node" ? process.execPath : execFileSync("sh", ["-c", `command -v ${name}`], { encoding: "utf8" });
    const program = realpathSync(found.trim());
    if (isOpenToAll(program)) return dirname(program);
    copy(program, join(tools, "bin", name));
    const libraries = execFileSync("ldd", [program], { encoding: "utf8" }).match(/(?<==> )\/\S+/g) ?? [];
    for (const library of libraries.filter((path) => !isOpenToAll(dirname(realpathSync(path)))))
      copy(library, join(tools, "lib", basename(library)));
    return join(tools, "bin");
  }

  exec(program, args, options) {
    return super.exec(program, args, { ...this.user, ...options });
  }

  run(words, options) {
    return this.exec("node", [this.entry, ...words], options);
  }

  async dispose() {
    // The base class ends the tmux servers in the folder that is named for its own user.
    const sockets = join(this.root, `tmux-${NOBODY}`);
    if (existsSync(sockets)) symlinkSync(sockets, join(this.root, `tmux-${process.getuid()}`));
    await super.dispose();
  }
}
