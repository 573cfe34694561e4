import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { toScreen } from "../../src/adapters/screen";

const FOLDER = join(import.meta.dirname, "..", "adapters", "screens");

/** The first line of a captured pane is its title and its cursor's column and row, parted by tabs. */
export function loadScreen(key, name) {
  const [head, ...rows] = readFileSync(join(FOLDER, key, name), "utf8").split("\n");
  const [title, x, y] = head.split("\t");
  return toScreen(rows.join("\n"), title, { x: Number(x), y: Number(y) });
}

/** Tests an adapter on its captured panes, in test/adapters/screens/<key>/<state>--<case>--<size>.txt. The states are model-labelled. */
export function testScreensOf(adapter) {
  const load = (name) => loadScreen(adapter.key, name);
  test.for(readdirSync(join(FOLDER, adapter.key)))("%s", (name) => {
    const [label] = name.split("--");
    const { state, draft } = adapter.readScreen(load(name));
    expect(state).toBe(label === "draft" ? "idle" : label);
    if (label === "draft" || label === "idle") expect(draft !== "").toBe(label === "draft");
  });
  return load;
}
