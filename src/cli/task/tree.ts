import { drawDot, drawMermaid, drawText } from "../../tasks/drawing";
import { taskTree } from "../../tasks/tree";
import { choice, flag } from "../options";
import { verb } from "../verb";

const DRAWINGS = { text: drawText, mermaid: drawMermaid, dot: drawDot };

export default verb({
  usage: "tree [id]",
  summary: "Draw what a task waits for, or the whole graph",
  example: "mu task tree build_auth --format mermaid",
  options: {
    down: flag("--down", "draw what waits for it instead"),
    format: choice("--format <format>", "how to draw it (default: text)", ["text", "mermaid", "dot"]),
  },
  run: (scope, [id], options) => taskTree(scope, id, options),
  print: (tree, { format = "text" }) => DRAWINGS[format](tree) || "No tasks",
});
