import { expect, test } from "vitest";
import { opencode } from "../../src/adapters/opencode";
import { KEYS } from "../../src/tmux/input";
import { testScreensOf } from "../support/screens";

const screen = testScreensOf(opencode);
const PLUGIN = "file:///agent/muster.js";
const launch = (request) =>
  opencode.launch({ folder: "/agent", cwd: "/", env: {}, userWords: [], permissions: "ask", writable: [], ...request });

test("a yes allows once, whichever button is selected, and a picker has no yes", () => {
  const answer = (name, isYes) => opencode.answerDialog(screen(`dialog--${name}.txt`), isYes);
  expect(answer("shell-permission--40x12", true)).toEqual([KEYS.enter]);
  expect(answer("shell-permission--200x50", false)).toEqual([KEYS.escape]);
  expect(answer("always-selected--80x24", true)).toEqual([KEYS.right, KEYS.right, KEYS.enter]);
  expect(answer("confirm-always--80x24", true)).toBeUndefined();
  expect(answer("model-picker--80x24", true)).toBeUndefined();
});

test("a draft holds neither the side bar nor the list of commands", () => {
  expect(opencode.readScreen(screen("draft--typed--200x50.txt")).draft).toBe("half a thought that is not sent yet");
  expect(opencode.readScreen(screen("draft--command-list--80x24.txt")).draft).toBe("/ne");
});

test("the plugin joins the config that the user gives by a variable", () => {
  const { env } = launch({ env: { OPENCODE_CONFIG_CONTENT: '{"model":"a/b","plugin":["own"]}' } });
  expect(JSON.parse(env.OPENCODE_CONFIG_CONTENT)).toEqual({ model: "a/b", plugin: ["own", PLUGIN] });

  const commented = { OPENCODE_CONFIG_CONTENT: "{} // mine" };
  const beside = launch({ env: commented });
  expect(beside.env).toEqual({ OPENCODE_CONFIG: "/agent/opencode.json" });
  expect(JSON.parse(beside.files["opencode.json"])).toEqual({ plugin: [PLUGIN] });
  expect(launch({ env: { ...commented, OPENCODE_CONFIG: "/own.json" } }).warnings).toEqual([
    expect.stringContaining("no receipts"),
  ]);
});

test("a flag that the user gave is not given again, and pure mode is warned of", () => {
  const request = { model: "a/b", permissions: "auto" };
  expect(launch(request).args).toEqual(["--auto", "--model", "a/b"]);
  expect(launch({ ...request, userWords: ["opencode", "--auto", "--model=c/d"] }).args).toEqual([]);
  expect(launch({ userWords: ["opencode", "--pure"] }).warnings).toEqual([expect.stringContaining("pure mode")]);
});
