import { keepLookout } from "../../crew/lead";
import { verb } from "../verb";

export default verb({
  usage: "lookout <name>",
  summary: "Watch the crew on behalf of the lead. mu runs this by itself",
  example: "mu agent lookout lead",
  isInternal: true,
  reconciles: true,
  run: async (scope) => ({ ended: (await keepLookout(scope)) ?? true }),
  print: () => "",
});
