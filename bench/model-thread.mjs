// Serves the scripted model, and posts the files and variables that point a CLI at it. It runs once bundled.
import { parentPort, workerData } from "node:worker_threads";
import { SETUPS } from "../test/live/support/clis";
import { ScriptedModel } from "../test/live/support/model/server";

const model = new ScriptedModel();
await model.start();
parentPort.postMessage(SETUPS[workerData.cli](model.url, workerData.trusted));
