import { ADAPTERS } from "../../adapters/registry";
import { type NameKind, namesStarting } from "../../operations/completion-names";
import type { Option } from "../../operations/options";
import { COMMON } from "../parse";
import type { Invocation, VerbTable } from "../verb";
import { wordPositions } from "../words";

/** What a placeholder of a usage line or an option stands for. */
function kindsOf(placeholder: string, verbName: string): NameKind[] {
  if (/^names?$/.test(placeholder)) {
    if (verbName === "agent spawn") return [];
    return verbName.startsWith("agent") ? ["agent"] : ["task", "agent"];
  }
  if (/^(ids?|task)$/.test(placeholder)) return verbName === "task add" && placeholder === "id" ? [] : ["task"];
  return (["agent", "workstream", "label", "dest"] as const).filter((kind) => kind === placeholder);
}

const spellings = ({ flags }: Option<unknown>): string[] => flags.match(/(?<![\w<])--?[\w-]+/g) ?? [];
const takesValue = (option: Option<unknown> | undefined): boolean => option?.parse !== undefined;

async function nextWords(verbs: VerbTable, before: string[]): Promise<string[]> {
  if (before.length === 0) return [...new Set(Object.keys(verbs).map((name) => name.split(" ")[0] ?? ""))];
  const under = Object.entries(verbs).filter(([name]) => name.startsWith(`${before[0]} `));
  const loaded = await Promise.all(under.map(async ([name, load]) => ({ name, ...(await load()).default })));
  return loaded.filter(({ isInternal }) => !isInternal).map(({ name }) => name.split(" ")[1] ?? "");
}

/** What the last of these words could be. */
export async function candidates(invocation: Invocation, words: string[]): Promise<string[]> {
  const before = words.slice(0, -1);
  const typed = words.at(-1) ?? "";
  const verbWords = wordPositions(before).map((position) => before[position] ?? "");
  const name = [verbWords.join(" "), verbWords[0]].find((each) => Object.hasOwn(invocation.verbs, each ?? "")) ?? "";
  const verb = (await invocation.verbs[name]?.())?.default;
  const options = Object.values({ ...verb?.options, ...COMMON }).filter(({ isHidden }) => !isHidden);
  const optionAt = (index: number): Option<unknown> | undefined =>
    options.find((option) => spellings(option).includes(before[index] ?? ""));
  const workstreamName = before.find((_, index) => optionAt(index - 1) === COMMON.workstream);
  // A list may be comma-separated.
  const head = typed.slice(0, typed.lastIndexOf(",") + 1);
  const fixed = (all: readonly string[]): string[] =>
    all.map((each) => head + each).filter((each) => each.startsWith(typed));
  const live = async (kinds: NameKind[]): Promise<string[]> =>
    fixed(await namesStarting({ ...invocation, workstreamName }, kinds, typed.slice(head.length)));

  const pending = optionAt(before.length - 1);
  if (pending === COMMON.workstream) return live(["workstream"]);
  if (pending && takesValue(pending)) {
    const placeholder = /<(\w+)>/.exec(pending.flags)?.[1] ?? "";
    if (placeholder === "key") return fixed(ADAPTERS.map(({ key }) => key));
    if (pending.choices) return fixed(pending.choices.map((each) => each.toLowerCase()));
    return live(/^(ids|agent|label|dest)$/.test(placeholder) ? kindsOf(placeholder, name) : []);
  }
  if (typed.startsWith("-"))
    return fixed([...options.flatMap(spellings).filter((each) => each.startsWith("--")), "--help"]);
  const deeper = verbWords.length < 2 ? await nextWords(invocation.verbs, verbWords) : [];
  if (!verb || deeper.length > 0) return fixed(deeper);
  const given = before.filter((word, index) => !word.startsWith("-") && !takesValue(optionAt(index - 1)));
  const places = verb.usage.split(" ").slice(1);
  const place = places[given.length - name.split(" ").length] ?? (places.at(-1)?.includes("...") ? places.at(-1) : "");
  return live(kindsOf(place?.replace(/\W/g, "") ?? "", name));
}
