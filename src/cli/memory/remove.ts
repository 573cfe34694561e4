import { removeMemory } from "../../workstreams/memory";
import { verb } from "../verb";

export default verb({
  usage: "remove <fact>",
  summary: "Forget a fact, by its id",
  example: "mu memory remove 2",
  run: (scope, [id]) => removeMemory(scope, id),
  print: ({ memory }) => `Forgot fact ${memory.id}`,
});
