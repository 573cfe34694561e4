const NEEDS =
  /\b(?:depends? (?:up)?on|dependenc(?:y|ies)\W{0,3}:|requires?|needs?|after|blocked by|builds on|extends|depende de)/i;
/** In Japanese, Chinese and Korean, the verb may follow what is needed. */
const NEEDS_ANYWHERE = /依存|完了後|依赖|依賴|의존/;
const DENIAL =
  /\b(?:no|not|none|neither|nothing|without|independent(?:ly)?|may|optional(?:ly)?)\b|n't|なし|しない|[不无無]依|없/i;
const CLAUSE_END = /[.;] |[。；]| [-–—] |,? \(?but /;
const LONGEST_READ = 2000;

/** The parts of a line that say what must come first: "US1" of "Needs US1. May integrate with US2". */
export function neededIn(line: string): string[] {
  const start = line.slice(0, LONGEST_READ);
  if (!NEEDS.test(start) && !NEEDS_ANYWHERE.test(start)) return [];
  return start.split(CLAUSE_END).flatMap((clause) => {
    const verb = NEEDS_ANYWHERE.test(clause) ? 0 : clause.search(NEEDS);
    if (verb < 0) return [];
    const needed = clause.slice(verb).split(/\b(?:parallel|independent|blocks|before)/i)[0] ?? "";
    return DENIAL.test(clause.slice(Math.max(0, verb - 20), verb) + needed) ? [] : [needed];
  });
}
