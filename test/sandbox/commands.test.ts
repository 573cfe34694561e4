import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { writeNpmProject } from "../support/npm-project";
import { test } from "../support/projects";
import { asAgent, LACKS_SANDBOX, ON } from "./support";

describe.skipIf(LACKS_SANDBOX)("in the sandbox", () => {
  test("the set-up, a check and the gate write outside only once that is allowed", async ({ start, bare: crew }) => {
    const folders = ["setup", "check", "gate"].map((name) => join(crew.home, name));
    const [setup, check, gate] = folders.map((folder) => `touch inside ${folder}/file && rm inside`);
    for (const folder of folders) mkdirSync(folder);
    const project = await start("git", ...ON, "--setup", setup, "--gate", gate);
    const expectRefused = async (output, count) => {
      expect(output).toContain(`The sandbox refused a write to ${folders[count]}/file`);
      expect(output).toContain(`--allow-write ${[...folders.slice(0, count), "<path>"].join(",")}`);
      expect(existsSync(join(folders[count], "file"))).toBe(false);
      await crew.mu(["workstream", "set", "--allow-write", folders.slice(0, count + 1).join(",")]);
    };

    await expectRefused((await crew.error("workspace create a")).message, 0);
    const cwd = await project.workspace("a");
    await crew.mu(["task", "add", "job", "--title", "Job", "--check", check]);
    await crew.mu("task claim job", asAgent("a", cwd));
    crew.write(`${cwd}/work`, "1");
    await expectRefused((await crew.error("task close job", asAgent("a", cwd))).message, 1);
    await crew.mu("task close job", asAgent("a", cwd));
    await expectRefused((await project.land()).items[0].output, 2);

    expect((await project.land("job")).outcomes).toEqual(["job landed"]);
    expect(folders.map((folder) => existsSync(join(folder, "file")))).toEqual([true, true, true]);
  });

  test("npm installs into a cache of its own, with no token, and the gate can use git", async ({
    start,
    bare: crew,
  }) => {
    const gate = [
      "npm test",
      'test "$(npm config get init-license)" = Unlicense && ! grep -s made-up ~/.npmrc "$npm_config_userconfig"',
      'git describe --tags | grep ^v1- && test "$(git diff --name-only main)" = work',
      '! git -C "$MU_PROJECT" tag gated',
    ];
    const project = await start("git", ...ON, "--setup", "npm ci", "--gate", gate.join(" && "));
    await writeNpmProject(crew);
    await project.commitToTarget({ ".gitignore": "node_modules\n" });
    await crew.sh("git tag v1 && rm -r ~/.npm");
    crew.write("../home/.npmrc", "init-license=Unlicense\n//localhost/:_authToken=made-up\n");

    await project.finish("job", "a", { work: "1" });

    expect((await project.land()).items).toMatchObject([{ outcome: "landed", output: "" }]);
    expect(existsSync(join(crew.home, ".npm"))).toBe(false);
  });

  test("nothing that a gate starts outlives it", async ({ start, bare: crew }) => {
    const lock = crew.write("../home/shared/lock", "");
    const gate = `exec 9>${lock}; flock 9; setsid tail -f /dev/null &`;
    const project = await start("git", ...ON, "--allow-write", "~/shared", "--gate", gate);
    await project.finish("job", "a", { work: "1" });

    expect((await project.land()).outcomes).toEqual(["job landed"]);

    await crew.sh(`flock --timeout 60 ${lock} true`);
  });
});
