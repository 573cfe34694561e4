import fc from "fast-check";
import { expect, test } from "vitest";
import { Components, neighboursIn, pathTo, reach } from "../../src/tasks/graph";

const IDS = [...Array(8).keys()];
const anyEdges = fc.array(fc.record({ taskId: fc.constantFrom(...IDS), blockerId: fc.constantFrom(...IDS) }));

/** Floyd–Warshall, as a second opinion that shares no code. */
function distances(pairs) {
  const table = IDS.map((from) => IDS.map((to) => (from === to ? 0 : Infinity)));
  for (const [from, to] of pairs) table[from][to] = Math.min(table[from][to], 1);
  for (const via of IDS)
    for (const row of table) for (const to of IDS) row[to] = Math.min(row[to], row[via] + table[via][to]);
  return table;
}

test("reach, paths and components agree with brute force on any graph", () => {
  const agrees = (edges) => {
    const pairs = edges.map(({ taskId, blockerId }) => [taskId, blockerId]);
    const [upward, eitherWay] = [distances(pairs), distances([...pairs, ...pairs.map(([a, b]) => [b, a])])];
    const components = new Components(IDS.length);
    for (const pair of pairs) components.join(...pair);
    for (const from of IDS) {
      const reached = reach(from, neighboursIn(edges, "up"));
      expect(IDS.map((to) => (reached.has(to) ? pathTo(to, reached).length - 1 : Infinity))).toEqual(upward[from]);
      const group = IDS.filter((to) => components.rootOf(to) === components.rootOf(from));
      expect(group).toEqual(IDS.filter((to) => eitherWay[from][to] < Infinity));
    }
  };
  fc.assert(fc.property(anyEdges, agrees), { seed: 1, numRuns: 200 });
});

test("a chain deeper than the call stack is walked to its end", () => {
  const edges = Array.from({ length: 50_000 }, (_, id) => ({ taskId: id + 1, blockerId: id }));

  expect(pathTo(50_000, reach(0, neighboursIn(edges, "down")))).toHaveLength(50_001);
});
