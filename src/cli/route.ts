import { type MusterError, step, usageError } from "../base/errors";
import { didYouMean } from "../base/text";
import { VERBS, verbsUnder } from "./catalog";
import { hasKeyboard } from "./output";
import { wordPositions } from "./words";

/** A verb with the rest of its command line, or a request for help on a noun or, with "", on everything. */
export type Route = { verb: string; rest: string[] } | { helpOn: string };

const isVerb = (name: string): boolean => Object.hasOwn(VERBS, name);
const firstWords = (): string[] => [...new Set(Object.keys(VERBS).map((name) => name.split(" ")[0] ?? ""))];

/** What other tools call these, where the nearest spelling would mislead. */
const OTHER_NAMES = new Map(
  Object.entries({
    state: ["status"],
    "workstream init": ["init", "workstream create", "workstream new"],
    "agent close": ["agent kill", "agent stop", "agent rm"],
    "agent spawn": ["agent start", "agent add"],
    "task add": ["task create", "task new"],
    "task close": ["task done", "task finish", "task complete"],
    "task delete": ["task rm", "task remove"],
    "task update": ["task edit"],
    land: ["merge"],
  }).flatMap(([verb, names]) => names.map((name) => [name, verb])),
);

function unknown(first: string, second: string | undefined): MusterError {
  const typed = [`${first} ${second}`, first].find((name) => OTHER_NAMES.has(name)) ?? "";
  const meant = OTHER_NAMES.get(typed);
  if (meant)
    return usageError(`mu has no verb ${typed}. Did you mean ${meant}?`, step("see how", `mu ${meant} --help`));
  const siblings = verbsUnder(first).map((name) => name.slice(first.length + 1));
  if (siblings.length > 0) {
    const problem =
      second === undefined
        ? `mu ${first} needs a verb: ${siblings.join(", ")}`
        : `mu ${first} has no verb ${second}${didYouMean(second, siblings)}`;
    return usageError(problem, step("see its verbs", `mu ${first} --help`));
  }
  const elsewhere = Object.keys(VERBS).filter((name) => name.endsWith(` ${first}`));
  const hint = elsewhere.length > 0 ? `. Did you mean ${elsewhere.join(" or ")}?` : didYouMean(first, firstWords());
  return usageError(`mu has no verb ${first}${hint}`, step("see the verbs", "mu --help"));
}

/** Some agent CLIs run their tools on a terminal, where nobody would press a key to end the dashboard. */
const wantsDashboard = (argv: string[]): boolean =>
  argv.every((word) => /^([^-]|-w|--workstream)/.test(word)) && !process.env.MU_AGENT_NAME && hasKeyboard();

export function route(argv: string[]): Route {
  if (argv[0] === "help") return route([...argv.slice(1), "--help"]);
  const positions = wordPositions(argv);
  const [first, second] = positions.map((position) => argv[position]);
  const without = (count: number): string[] => argv.filter((_, index) => !positions.slice(0, count).includes(index));
  const wantsHelp = argv.includes("--help") || argv.includes("-h");
  if (first === undefined)
    return wantsHelp ? { helpOn: "" } : { verb: "state", rest: wantsDashboard(argv) ? [...argv, "--tui"] : argv };
  if (isVerb(`${first} ${second}`)) return { verb: `${first} ${second}`, rest: without(2) };
  const isNoun = verbsUnder(first).length > 0;
  if (isNoun && second === undefined && wantsHelp) return { helpOn: first };
  if (isVerb(first) && !(isNoun && second !== undefined)) return { verb: first, rest: without(1) };
  throw unknown(first, second);
}
