/** Marks and numbers are at the start of a title, so no pattern needs to look at more than this. */
const LONGEST_READ = 600;
const LONGEST_TITLE = 160;

const EMOJI = /(?![©®™↔])\p{Extended_Pictographic}|✓|\ufe0f|\u200d|\u20e3/gu;
const DONE_WORDS =
  "done|completed?|finished|implemented|shipped|erledigt|terminé|hecho|completado|concluído|готово|已完成|完了|완료";
const DONE_NOTE = new RegExp(
  `[([（](?:${DONE_WORDS})(?:[ ,:][^a-z)\\]]{0,20})?[)\\]）]|(?: [-–—]|[✅✓✔]) ?(?:task )?(?:${DONE_WORDS})$`,
  "iu",
);

const LABEL_WORDS = {
  task: "task|tarea|tarefa|tâche|aufgabe|attività|zadanie|задача|任务|任務|タスク|작업|태스크",
  step: "step|paso|passo|étape|schritt|stap|krok|bước|шаг|步骤|步驟|ステップ|手順|단계",
  phase: "phase|stage|milestone|part|chunk|sprint|wave|pr|commit|fase|etapa|faza|фаза|этап|阶段|階段|フェーズ",
};
const DIGITS = "\\d{1,6}(?:[.-]\\d{1,6}){0,5}[a-z]?";
const CHINESE_DIGITS = "[一二三四五六七八九十]{1,3}";
// Letters count only before a separator, or "Tasks" and "Commit a fix" would be labels.
const LETTERS = "(?<= )(?:[ivx]{1,4}|[a-z]\\d{0,3})(?=[:.)]| [-–—]|$)";
const NUMBER = ` ?#?(${DIGITS}|${CHINESE_DIGITS}|${LETTERS})(?![a-z\\d])`;

const opening = (pattern: string): RegExp => new RegExp(`^${pattern}[ :：.)、．–—-]*`, "iu");

const LABELS: [Label["kind"], RegExp][] = [
  ["task", opening(`(?:${LABEL_WORDS.task})${NUMBER}`)],
  ["step", opening(`(?:${LABEL_WORDS.step})${NUMBER}`)],
  ["step", opening(`第? ?(\\d{1,3}|${CHINESE_DIGITS}) ?(?:步|阶段|階段|단계)`)],
  ["step", opening("M(\\d{1,2})(?=:| [-–—])")],
  ["phase", opening(`(?:${LABEL_WORDS.phase})${NUMBER}`)],
  ["number", opening("(\\d{1,6}(?:\\.\\d{1,6}){1,5}[a-z]?)(?=[ :)]|\\.(?!\\d))")],
  ["number", opening("(\\d{1,6}[a-z]?)(?=[.):](?!\\d)|[、．]| [-–—] )")],
];

/** The `Task 3` or `2.1` that opens a title. */
export interface Label {
  kind: "task" | "step" | "phase" | "number";
  number: string;
}

export interface Title {
  /** With no label, emoji, bold or done mark. It is empty when the title is only a label. */
  text: string;
  label?: Label;
  isDone: boolean;
}

/** Most titles are plain words, and a large plan is read faster if those skip the patterns for marks. */
const MAY_HAVE_MARKS = /[^ -~]|[*~([]| [ -]/;

function dropMarks(marked: string): Title {
  // Two stars in a code span or after a slash are a glob.
  const unbolded = marked.replace(/\s+/g, " ").replace(/(`[^`]*`|\/\*\*)|\*\*/g, "$1");
  const isDone = /^(?:\[x\] |~~.*~~$|[✅✓✔☑])|[✅✓✔☑]\ufe0f?$/iu.test(unbolded) || DONE_NOTE.test(unbolded);
  const text = unbolded
    .replace(DONE_NOTE, "")
    .replace(/^\[[ x]\] |~~/gi, "")
    .replace(EMOJI, "");
  return { text: text.replace(/ +/g, " ").trim(), isDone };
}

export function readTitle(written: string): Title {
  const start = written.slice(0, LONGEST_READ).trim();
  const { text, isDone } = MAY_HAVE_MARKS.test(start) ? dropMarks(start) : { text: start, isDone: false };
  for (const [kind, pattern] of LABELS) {
    const match = pattern.exec(text);
    if (match?.[1]) return { text: text.slice(match[0].length), label: { kind, number: match[1] }, isDone };
  }
  return { text, isDone };
}

/** A title that is too long to list ends at its first sentence, or else at a word. */
export function shorten(title: string): string {
  if (title.length <= LONGEST_TITLE) return title;
  const start = [...title].slice(0, LONGEST_TITLE).join("");
  const sentence = /^.{20,}?(?=[.:;] |。| [–—] )/u.exec(start)?.[0];
  return sentence ?? `${start.replace(/ \S{0,30}$/, "")}…`;
}
