import { listOf } from "../../base/list";
import { examine } from "../../doctor/doctor";
import { bareOperation } from "../operation";
import { text } from "../options";

export const doctor = bareOperation("reads", {
  usage: "doctor",
  summary: "Check the programs, the database and the crews, and say how to fix what is wrong",
  example: "mu doctor",
  activity: "Checking",
  options: { host: text("--host <dest>", "check that machine instead, as ssh takes it") },
  run: async (call, { host }) =>
    listOf(await (host === undefined ? examine(call) : (await import("../../doctor/host")).examineHost(call, host))),
});
