import { expect } from "vitest";
import { shellLine } from "../../src/base/shell";
import { MU } from "../support/crew";
import { sizedSession } from "../support/terminal";

/** Runs `mu` from a shell on a terminal of its own: a second tmux server, apart from the crew's. */
export async function openDashboard(crew, { args = [], size = ["120", "36"], env = {} } = {}) {
  const tmux = (...words) => crew.succeed("tmux", ["-u", "-L", "terminal", ...words], { env });
  const mu = shellLine(["sh", "-c", 'echo $$ > ../pid; exec "$@"', "sh", process.execPath, MU, ...args]);
  const script = `echo before; stty -g > ../modes; ${mu}; code=$?; stty -g >> ../modes; echo "exit $code"; exec cat`;
  await tmux(...sizedSession("person", size, "-c", crew.repo, "sh", "-c", script));
  const screen = () => tmux("capture-pane", "-p");
  return {
    tmux,
    screen,
    shows: (pattern) => expect.poll(screen).toMatch(pattern),
    hides: (pattern) => expect.poll(screen).not.toMatch(pattern),
    press: (...keys) => tmux("send-keys", ...keys),
    /** Sends the terminal's report of a mouse button, at the first row that matches. 0 is a click, 65 the wheel down. */
    async point(button, pattern) {
      const rows = (await screen()).split("\n");
      const row = rows.findIndex((each) => pattern.test(each));
      const cell = `${button};${rows[row].search(pattern) + 1};${row + 1}`;
      await tmux("send-keys", "-l", `\x1b[<${cell}M${button === 0 ? `\x1b[<${cell}m` : ""}`);
    },
    signal: (name) => process.kill(Number(crew.read("../pid")), name),
    async isRestored(exitCode) {
      await expect.poll(screen).toMatch(new RegExp(`^before\n[^]*exit ${exitCode}`));
      expect(await tmux("display", "-p", "#{alternate_on} #{cursor_flag} #{wrap_flag} #{mouse_any_flag}")).toBe(
        "0 1 1 0",
      );
      const [before, after] = crew.read("../modes").split("\n");
      expect(after).toBe(before);
    },
  };
}
