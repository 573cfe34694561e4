import { listOf } from "../../base/list";
import { examine } from "../../doctor/doctor";
import { bareOperation } from "../operation";

export const doctor = bareOperation("reads", {
  usage: "doctor",
  summary: "Check the programs, the database and the crews, and say how to fix what is wrong",
  example: "mu doctor",
  activity: "Checking",
  run: async (processContext) => listOf(await examine(processContext)),
});
