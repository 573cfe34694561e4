import { Graph, layout } from "@dagrejs/dagre";
import { groupBy } from "../../base/list";
import { excerpt, plural } from "../../base/text";
import { blockersFirst, Components, type Edge } from "../../tasks/graph";
import type { TaskReport } from "../report/report";
import { OUTCOME_WORDS } from "../report/sections";
import type { PageData } from "./data";
import { type Html, html, linkToTask } from "./html";

const BOX = { width: 160, height: 58 };
/** A track with more tasks than this could not be read as boxes. */
const MOST_BOXES = 120;
/** With more tasks than this in all, boxes would push the rest of the page far down. */
const MOST_TASKS_FOR_BOXES = 300;
/** The layout's time grows with the boxes and the columns that arrows cross. Tracks beyond this many are drawn as dots. */
const MOST_CELLS = { track: 600, page: 1500 };

interface Track {
  tasks: TaskReport[];
  edges: Edge<string>[];
}

type Point = { x: number; y: number };

const tipOf = ({ name, title, outcome }: TaskReport): string =>
  `${name}: ${excerpt(title)} (${OUTCOME_WORDS[outcome]})`;

function findTracks(tasks: TaskReport[], edges: Edge<string>[]): Track[] {
  const places = new Map(tasks.map(({ name }, place) => [name, place]));
  const components = new Components(tasks.length);
  for (const { taskId, blockerId } of edges) components.join(places.get(taskId) ?? 0, places.get(blockerId) ?? 0);
  const rootOf = (name: string): number => components.rootOf(places.get(name) ?? 0);
  const edgesOf = groupBy(edges, ({ taskId }) => rootOf(taskId));
  return [...groupBy(tasks, ({ name }) => rootOf(name))].map(([root, own]) => ({
    tasks: own,
    edges: edgesOf.get(root) ?? [],
  }));
}

/** A smooth line that starts and ends at the first and the last of the points. */
function curveThrough([first, ...rest]: Point[]): string {
  const at = ({ x, y }: Point): string => `${Math.round(x)},${Math.round(y)}`;
  const steps = rest.map((point, index) => {
    const next = rest[index + 1];
    return next ? `Q${at(point)} ${at({ x: (point.x + next.x) / 2, y: (point.y + next.y) / 2 })}` : `L${at(point)}`;
  });
  return first ? `M${at(first)}${steps.join("")}` : "";
}

/** The way in which a track runs, as a step of one pixel. */
const DIRECTIONS = { LR: { x: 1, y: 0 }, TB: { x: 0, y: 1 } };
type Direction = keyof typeof DIRECTIONS;

/** From the far side of one box to the near side of another, leaving and arriving straight. */
function drawArrow(from: Point, bends: Point[], to: Point, direction: Direction): Html {
  const way = DIRECTIONS[direction];
  const along = ({ x, y }: Point, distance: number): Point => ({ x: x + way.x * distance, y: y + way.y * distance });
  const half = (way.x * BOX.width + way.y * BOX.height) / 2;
  const points = [along(from, half), along(from, half + 14), ...bends, along(to, -half - 22), along(to, -half - 1)];
  return html`<path d="${curveThrough(points)}${direction === "LR" ? "m-5,-4l5,4l-5,4" : "m-4,-5l4,5l4,-5"}"/>`;
}

function drawBoxes({ tasks, edges }: Track, direction: Direction): Html {
  // The library keeps its nodes as an object's keys, so it is given numbers and not names such as `constructor`.
  const keys = new Map(tasks.map(({ name }, place) => [name, `n${place}`]));
  const keyOf = (name: string): string => keys.get(name) ?? "";
  const graph = new Graph().setGraph({ rankdir: direction, nodesep: 12, edgesep: 8, ranksep: 40 });
  for (const key of keys.values()) graph.setNode(key, { ...BOX });
  for (const { taskId, blockerId } of edges) graph.setEdge(keyOf(blockerId), keyOf(taskId), {});
  layout(graph);
  const arrows = edges.map(({ taskId, blockerId }) => {
    const [from, to] = [keyOf(blockerId), keyOf(taskId)];
    return drawArrow(graph.node(from), graph.edge(from, to).points.slice(2, -2), graph.node(to), direction);
  });
  const boxes = tasks.map((task) => {
    const { x, y } = graph.node(keyOf(task.name));
    return drawBox(task, `left:${x - BOX.width / 2}px;top:${y - BOX.height / 2}px`);
  });
  const { width, height } = graph.graph();
  return html`<div class="scrolls ${direction}"><div class="track" style="width:${width}px;height:${height + 2}px"><svg aria-hidden="true">${arrows}</svg>${boxes}</div></div>`;
}

const drawBox = (task: TaskReport, style = ""): Html =>
  html`<a class="box ${task.outcome}" href="${linkToTask(task.name)}" title="${tipOf(task)}" style="${style}"><b>${excerpt(task.title, 60)}</b><small>${OUTCOME_WORDS[task.outcome]}</small></a>`;

const drawDot = (task: TaskReport): Html =>
  html`<a class="dot ${task.outcome}" href="${linkToTask(task.name)}" title="${tipOf(task)}"></a>`;

/** A wave is the tasks of one depth, which wait only for those of earlier waves. */
function drawDots({ tasks }: Track, depthOf: (name: string) => number): Html {
  const waves = [...groupBy(tasks, ({ name }) => depthOf(name))].sort(([a], [b]) => a - b);
  return html`<div><small>${plural(tasks.length, "task")} in ${plural(waves.length, "wave")}</small>
<div class="waves">${waves.map(([, wave]) => html`<div>${wave.map(drawDot)}</div>`)}</div></div>`;
}

function drawLoners(tasks: TaskReport[]): Html {
  if (tasks.length > MOST_BOXES)
    return html`<div><small>${plural(tasks.length, "task")} that stand alone</small><div class="waves"><div>${tasks.map(drawDot)}</div></div></div>`;
  return html`<div class="loners">${tasks.map((task) => drawBox(task))}</div>`;
}

/** Each track is laid out by itself, as boxes and arrows, or as dots where it is too large for that. */
export function drawGraph({ report: { tasks }, details }: PageData): Html {
  const blockersOf = (name: string): string[] => details.get(name)?.blockedBy ?? [];
  const edges = tasks.flatMap(({ name }) => blockersOf(name).map((blockerId) => ({ taskId: name, blockerId })));
  const depths = new Map<string, number>();
  const depthOf = (name: string): number => depths.get(name) ?? 0;
  for (const name of blockersFirst(
    tasks.map((task) => task.name),
    edges,
  ))
    depths.set(
      name,
      blockersOf(name).reduce((deepest, each) => Math.max(deepest, depthOf(each) + 1), 0),
    );
  const tracks = findTracks(tasks, edges);
  let cellsLeft = tasks.length > MOST_TASKS_FOR_BOXES ? 0 : MOST_CELLS.page;
  const drawn = tracks
    .filter((track) => track.tasks.length > 1)
    .map((track) => {
      const cells = track.edges.reduce(
        (sum, { taskId, blockerId }) => sum + depthOf(taskId) - depthOf(blockerId),
        track.tasks.length,
      );
      if (track.tasks.length > MOST_BOXES || cells > Math.min(MOST_CELLS.track, cellsLeft))
        return drawDots(track, depthOf);
      cellsLeft -= cells;
      // The style shows one of the two: a phone has the track run downwards.
      return [drawBoxes(track, "LR"), drawBoxes(track, "TB")];
    });
  const loners = tracks.flatMap((track) => (track.tasks.length === 1 ? track.tasks : []));
  return html`<div class="card graph">${drawn}${loners.length > 0 && drawLoners(loners)}</div>`;
}
