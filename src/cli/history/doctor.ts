import { listOf } from "../../base/list";
import { examine } from "../../doctor/doctor";
import { colors, lines } from "../output";
import { bareVerb } from "../verb";

const MARKS = { ok: colors.green("ok     "), warning: colors.yellow("warning"), failure: colors.red("FAILURE") };

export default bareVerb({
  usage: "doctor",
  summary: "Check the programs, the database and the crews, and say how to fix what is wrong",
  example: "mu doctor",
  activity: "Checking",
  run: async (processContext) => listOf(await examine(processContext)),
  print: ({ items }) =>
    lines(
      ...items.map(
        ({ check, status, message, command }) =>
          `${MARKS[status]} ${check}: ${message}${command ? `\n        fix: ${command}` : ""}`,
      ),
    ),
  exitCode: ({ items }) => Number(items.some(({ status }) => status === "failure")),
});
