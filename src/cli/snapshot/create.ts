import { storeVerb } from "../verb";

export default storeVerb({
  usage: "create",
  summary: "Copy the whole database, as it is now",
  example: "mu snapshot create",
  run: ({ store }) => ({ snapshot: store.snapshot("manual") }),
  print: ({ snapshot }) => `Took snapshot ${snapshot.id}`,
});
