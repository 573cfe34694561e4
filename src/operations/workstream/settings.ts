import { listOf } from "../../base/list";
import { initWorkstream } from "../../workstreams/init";
import { changeSettings, listWorkstreams } from "../../workstreams/settings";
import { operation, storeOperation } from "../operation";
import { settings } from "./options";

export const workstreamInit = storeOperation("adds", {
  usage: "init <workstream>",
  summary: "Start a workstream for this project, with its tmux session",
  example: "mu workstream init auth-refactor",
  options: settings,
  run: (context, { workstream: name, ...options }) => initWorkstream(context, name, options),
});

export const workstreamSet = operation("adds", {
  usage: "set",
  summary: "Change the settings, or show them. An empty value clears one",
  example: 'mu workstream set --gate "npm test"',
  options: settings,
  run: (scope, options) => changeSettings(scope, options),
});

export const workstreamList = storeOperation("reads", {
  usage: "list",
  summary: "List the workstreams of every project",
  example: "mu workstream list",
  run: (context) => listOf(listWorkstreams(context)),
});
