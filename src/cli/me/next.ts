import next from "../task/next";
import type { Verb } from "../verb";

export default { ...next, summary: "Show the ready tasks that you could take", example: "mu me next" } satisfies Verb;
