import { listOf } from "../../base/list";
import { search } from "../../history/search";
import { describeHits, hitLimit } from "../history/shared";
import { storeVerb } from "../verb";

export default storeVerb({
  usage: "search <words...>",
  summary: "Find words in the archives",
  example: "mu archive search refresh token",
  options: { limit: hitLimit },
  run: (context, [words], { limit }) => listOf(search(context, words.join(" "), { within: "archives", limit })),
  print: describeHits,
});
