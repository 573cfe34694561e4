import type { LaunchRequest } from "./adapter";

/** What a role's list may name, by Claude Code's and pi's words for it. */
const KINDS = {
  shell: /^bash$/i,
  read: /^read$/i,
  grep: /^grep$/i,
  glob: /^(glob|find)$/i,
  list: /^ls$/i,
  edit: /^(multi)?edit$/i,
  write: /^write$/i,
  fetch: /^webfetch$/i,
  search: /^websearch$/i,
  todo: /^todowrite$/i,
  subagent: /^(task|agent)$/i,
  skill: /^skill$/i,
  question: /^askuserquestion$/i,
};

type Kind = keyof typeof KINDS;

/** One CLI's own tools of each kind. */
export type ToolNames = Partial<Record<Kind, string[]>>;

export interface ToolLimits {
  /** The only tools to offer, by the CLI's names. Undefined when the role lists none. */
  only?: string[];
  /** Those of the CLI's table that are to be off. */
  off: string[];
  warnings: string[];
}

const withoutPattern = (tool: string): string => tool.replace(/\(.*/s, "").trim();
const kindOf = (tool: string): Kind | undefined =>
  (Object.keys(KINDS) as Kind[]).find((kind) => KINDS[kind].test(tool));

/** Puts a role's tools in one CLI's terms. `isOwn` tells the other names that the CLI takes as they are. */
export function limitTools(
  { tools, isReadOnly }: Pick<LaunchRequest, "tools" | "isReadOnly">,
  names: ToolNames,
  isOwn: (tool: string) => boolean = () => false,
): ToolLimits {
  if (!tools)
    return { off: isReadOnly ? [...new Set([names.edit ?? [], names.write ?? []].flat())] : [], warnings: [] };
  const all = [...new Set(Object.values(names).flat())];
  const translate = (tool: string): string[] => {
    const kind = kindOf(tool);
    if (kind) return names[kind] ?? [];
    return all.includes(tool) || isOwn(tool) ? [tool] : [];
  };
  // A list is split at each comma, also inside a pattern's brackets.
  const listed = tools.filter((tool) => !/^[^(]*\)$/.test(tool)).map(withoutPattern);
  const only = [...new Set([...listed, "bash"].flatMap(translate))];
  const lacking = listed.filter((tool) => translate(tool).length === 0);
  const narrowed = tools.filter((tool) => tool.includes("(")).map(withoutPattern);
  return {
    only,
    off: all.filter((tool) => !only.includes(tool)),
    warnings: [
      lacking.length > 0 && `its CLI has no match for these tools of its role: ${lacking.join(", ")}`,
      narrowed.length > 0 &&
        `its role's patterns are not applied, so it has all of ${[...new Set(narrowed)].join(", ")}`,
      !listed.some((tool) => kindOf(tool) === "shell") && "its role lists no shell tool, but it keeps one to call mu",
    ].flatMap((warning) => warning || []),
  };
}
