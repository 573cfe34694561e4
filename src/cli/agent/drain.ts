import { localName } from "../../context/context";
import { drainQueue } from "../../messages/courier";
import { verb } from "../verb";

export default verb({
  usage: "drain <name>",
  summary: "Deliver an agent's queue. mu runs this by itself",
  example: "mu agent drain worker-1",
  isInternal: true,
  // A reconcile would call the very courier that this is.
  reconciles: true,
  run: async (scope, [name]) => ({ count: await drainQueue(scope, localName(scope, name)) }),
  print: ({ count }) => `Typed ${count}`,
});
