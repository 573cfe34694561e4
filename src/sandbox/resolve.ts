import { readlinkSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { isInside, isLink } from "../base/paths";
import type { Access, Rule } from "./policy";

// Both kinds of sandbox know a file by its real path, so each rule's links are followed before it is applied.

export interface Link {
  path: string;
  target: string;
}

export interface ResolvedRule extends Rule {
  /** The links on the way from the path that was given to the real one. */
  links: Link[];
}

const MOST_LINKS = 40;

function follow({ path, access }: Rule): ResolvedRule {
  const links: Link[] = [];
  const ahead = path.split("/");
  let reached = "/";
  while (ahead.length > 0) {
    const next = join(reached, ahead.shift() ?? "");
    if (!isLink(next) || links.length === MOST_LINKS) reached = next;
    else {
      const target = readlinkSync(next);
      links.push({ path: next, target });
      ahead.unshift(...target.split("/"));
      if (isAbsolute(target)) reached = "/";
    }
  }
  return { path: reached, access, links };
}

/** One for each path, with every folder before what is in it. */
function inOrder(rules: ResolvedRule[]): ResolvedRule[] {
  const byPath = new Map<string, ResolvedRule>();
  for (const rule of rules) {
    const links = [...(byPath.get(rule.path)?.links ?? []), ...rule.links];
    byPath.set(rule.path, { ...rule, links });
  }
  return [...byPath.values()].sort((a, b) => a.path.length - b.path.length);
}

/** The rule that decides for a real path, among resolved rules. */
export const ruleFor = <Kind extends Rule>(rules: Kind[], path: string): Kind | undefined =>
  rules.findLast((rule) => isInside(path, rule.path));

export const accessTo = (rules: Rule[], path: string): Access => ruleFor(rules, path)?.access ?? "read";

/** The rules by their real paths. A link that a confined program could have made opens nothing. */
export function resolveRules(rules: Rule[]): ResolvedRule[] {
  const followed = rules.map(follow);
  const all = inOrder(followed);
  const mayBePlanted = ({ path }: Link): boolean => accessTo(all, dirname(path)) === "write";
  return inOrder(followed.filter(({ access, links }) => access === "hide" || !links.some(mayBePlanted)));
}

/**
 * The folders between a writable one and a stricter rule inside it. Each must keep its name, or what the rule protects
 * could be moved out from under it, and something else put in its place.
 */
export function foldersToPin(rules: Rule[]): string[] {
  const pinned = new Set<string>();
  for (const { path } of rules.filter(({ access }) => access !== "write")) {
    const outer = ruleFor(rules, dirname(path));
    if (outer?.access !== "write") continue;
    for (let folder = dirname(path); folder !== outer.path; folder = dirname(folder)) pinned.add(folder);
  }
  return [...pinned];
}
