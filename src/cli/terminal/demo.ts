import { runDemo } from "../../demo/demo";
import { flag } from "../../operations/options";
import { colors, indent, printLine } from "../output";
import { terminalVerb } from "../verb";

export default terminalVerb({
  usage: "demo",
  summary: "Run the whole loop on a throwaway project, with no model",
  example: "mu demo",
  options: { keep: flag("--keep", "leave the project and its state on disk") },
  handlesInterrupt: true,
  run: (invocation, { keep }) =>
    runDemo(invocation, keep ?? false, {
      say: (text) => invocation.json || printLine(`\n${colors.bold(text)}`),
      show: (text) => invocation.json || printLine(indent(text)),
    }),
  print: ({ keptAt }) =>
    `\nThat is the loop. ${keptAt ? `The project is in ${keptAt}` : "Nothing was left behind"}. Next: mu --help`,
});
