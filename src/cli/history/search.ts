import { listOf } from "../../base/list";
import { search } from "../../history/search";
import { resolveScope } from "../../workstreams/scope";
import { flag } from "../options";
import { storeVerb } from "../verb";
import { describeHits, hitLimit } from "./shared";

export default storeVerb({
  usage: "search <words...>",
  summary: "Find words in tasks, notes, messages and memory",
  example: "mu search refresh token --all",
  options: { all: flag("--all", "in every workstream, and in the archives"), limit: hitLimit },
  run: async (context, [words], { all, limit }, { workstreamName }) => {
    const query = words.join(" ");
    if (all) return listOf(search(context, query, { limit }));
    const { workstream } = await resolveScope(context, workstreamName);
    return listOf(search(context, query, { within: workstream.id, limit }));
  },
  print: describeHits,
});
