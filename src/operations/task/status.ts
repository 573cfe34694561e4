import { failTask, openTask, releaseTask, setAside } from "../../tasks/status";
import { operation } from "../operation";
import { flag, textFile, yes } from "../options";

const cascade = { cascade: flag("--cascade", "also every unfinished task that waits for it; needs --yes"), yes };

export const taskRelease = operation("destroys", {
  usage: "release <id>",
  summary: "Give up a claim, so that someone else can take the task",
  example: "mu task release build_auth",
  forWorkers: [],
  options: { reopen: flag("--reopen", "open it even if it was closed, rejected or deferred") },
  run: (scope, { id, ...options }) => releaseTask(scope, id, options),
});

export const taskOpen = operation("destroys", {
  usage: "open <id>",
  summary: "Put a task back in the queue, whatever its status",
  example: "mu task open build_auth",
  run: (scope, { id }) => openTask(scope, id),
});

export const taskFail = operation("adds", {
  usage: "fail <id> [text...]",
  summary: "Say why a task cannot be done. Its work is saved, and it waits for a person",
  example: 'mu task fail build_auth "The plan names an API that does not exist"',
  forWorkers: ["file"],
  activity: "Saving the work",
  options: { file: textFile("text") },
  run: (scope, { id, text }) => failTask(scope, id, text),
});

export const taskReject = operation("destroys", {
  usage: "reject <id>",
  summary: "Decide against a task. It still blocks those that wait for it",
  example: "mu task reject build_auth --cascade --yes",
  options: cascade,
  run: (scope, { id, ...options }) => setAside(scope, id, "REJECTED", options),
});

export const taskDefer = operation("destroys", {
  usage: "defer <id>",
  summary: "Put a task off. It still blocks those that wait for it",
  example: "mu task defer build_auth",
  options: cascade,
  run: (scope, { id, ...options }) => setAside(scope, id, "DEFERRED", options),
});
