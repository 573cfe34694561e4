import { describe, expect } from "vitest";
import { opencode } from "../../src/adapters/opencode";
import { connect } from "../../src/store/sqlite";
import { IS_SANDBOXED, SELECTED_CLIS, test } from "./support/live";

const notingPlugin = (file) => `import { appendFileSync } from "node:fs";
export const Own = async () => ({ "chat.message": async () => appendFileSync(${JSON.stringify(file)}, "fired\\n") });`;

describe.runIf(SELECTED_CLIS.includes("opencode"))("opencode", () => {
  test("the user's plugins still fire, their config stays, and usage is the model's own", async ({ live }) => {
    live.prepare("opencode");
    await live.letHooksWrite();
    const path = `${live.home}/.config/opencode/opencode.json`;
    const [inFile, inVariable] = ["file", "variable"].map(
      (name) => `file://${live.write(`../${name}.js`, notingPlugin(`${live.root}/${name}.log`))}`,
    );
    // OpenCode itself adds this key to a config that lacks it.
    const $schema = "https://opencode.ai/config.json";
    const config = JSON.stringify({ $schema, ...JSON.parse(live.read(path)), plugin: [inFile] });
    live.write(path, config);
    live.env.OPENCODE_CONFIG_CONTENT = JSON.stringify({ plugin: [inVariable] });
    live.env.XDG_DATA_HOME = `${live.root}/data`;
    await live.spawn("w", "--cli", "opencode", "--permissions", "auto", "--model", "local/scripted-2");

    expect(await live.text(["agent", "ask", "w", "RUN: echo one\nSAY: All done."])).toBe("All done.");

    expect([live.read("../file.log"), live.read("../variable.log")]).toEqual(["fired\n", "fired\n"]);
    expect(live.read(path)).toBe(config);
    expect(await live.git("status", "--porcelain", "--ignored")).toBe("");
    expect(live.requests().at(-1).body.model).toBe("scripted-2");
    const transcript = `${live.root}/data/opencode/${IS_SANDBOXED ? "sandboxed/" : ""}opencode.db`;
    const database = connect(transcript, { readonly: true });
    const id = database.prepare("SELECT id FROM session").pluck().get();
    database.close();
    // OpenCode keeps no record of the call that makes a title.
    const calls = live.usage().filter(({ side }) => !side);
    expect(calls).toHaveLength(2);
    expect(opencode.readTranscript({ id, transcript }, {})).toMatchObject({
      answer: "All done.",
      usage: calls.map(({ input, output, cacheRead }) => ({ input, output, cached: cacheRead })),
    });
  });

  test("a worker's commands run unasked, unless their output is redirected", async ({ live }) => {
    live.prepare("opencode");
    await live.mu("task add --title Build");
    await live.spawn("w", "--cli", "opencode");

    await live.mu(["agent", "ask", "w", "RUN: mu task claim build\nRUN: mu me"]);
    expect((await live.agent("w")).tasks).toEqual(["build"]);

    await live.mu(["agent", "send", "w", "RUN: mu me && mu me > made.txt"]);
    expect((await live.mu("agent wait w --timeout 120")).firing.status).toBe("needs_permission");
    expect(live.read("made.txt")).toBeUndefined();
  });
});
