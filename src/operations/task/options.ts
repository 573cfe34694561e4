import { commandOnly, count, decimal, fileFor, flag, list, shell, text, yes } from "../options";

export const blockedBy = list("-b, --blocked-by <ids>", "the tasks that must close before this one");

export const taskFields = {
  title: text("-t, --title <title>", "what is to be done, in a line"),
  impact: count("-i, --impact <1..100>", "how much it matters (default: 50)"),
  effortDays: {
    ...decimal("-e, --effort-days <days>", "how long it takes (default: 1); also --effort"),
    aliases: ["--effort <days>"],
  },
  blockedBy,
  blocks: commandOnly({ ...list("--blocks <ids>", "an older spelling of --blocked-by"), isHidden: true }),
  description: text("-d, --description <text>", "the details; - reads stdin"),
  file: fileFor("description", "the description"),
  files: list("--files <globs>", "the files that it is expected to change"),
  role: text("--role <role>", "the kind of agent that should do it"),
  check: shell("--check <command>", "what must pass for it to close"),
  needsPlan: flag("--needs-plan", "its plan must be approved before it closes"),
};

export function blockersGiven(
  { blockedBy, blocks }: { blockedBy?: string[]; blocks?: string[] },
  warn: (message: string) => void,
): string[] | undefined {
  if (!blocks) return blockedBy;
  warn(`--blocks means --blocked-by: this task will wait for ${blocks.join(", ")}, not the other way round`);
  return [...(blockedBy ?? []), ...blocks];
}

export const evidence = {
  evidence: text("--evidence <text>", "what shows it, kept as a note; - reads stdin"),
  file: fileFor("evidence", "the evidence"),
};

export const cascade = { cascade: flag("--cascade", "also every unfinished task that waits for it; needs --yes"), yes };
