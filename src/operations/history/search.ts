import { listOf } from "../../base/list";
import { search } from "../../history/search";
import { resolveScope } from "../../workstreams/scope";
import { storeOperation } from "../operation";
import { count, flag } from "../options";

const hitLimit = count("-n, --limit <count>", "at most this many (default: 50; 0 for all)");

export const searchAll = storeOperation("reads", {
  usage: "search <words...>",
  summary: "Find words in tasks, notes, messages and memory",
  example: "mu search refresh token --all",
  options: { all: flag("--all", "in every workstream, and in the archives"), limit: hitLimit },
  run: async (context, { words, all, limit }, { workstreamName }) => {
    const query = words.join(" ");
    if (all) return listOf(search(context, query, { limit }));
    const { workstream } = await resolveScope(context, workstreamName);
    return listOf(search(context, query, { within: workstream.id, limit }));
  },
});

export const archiveSearch = storeOperation("reads", {
  usage: "search <words...>",
  summary: "Find words in the archives",
  example: "mu archive search refresh token",
  options: { limit: hitLimit },
  run: (context, { words, limit }) => listOf(search(context, words.join(" "), { within: "archives", limit })),
});
