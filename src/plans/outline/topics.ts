/**
 * What a heading says about the text under it.
 * - `background` explains the work, and is not a title that anyone gives a task.
 * - `afterword` is for when the work is done or has gone wrong. Its numbered lists are no steps of the plan.
 * - `steps` holds work in order, `list` holds work in no order, and `done` holds finished work.
 */
export type Topic = "background" | "afterword" | "steps" | "list" | "done";

const HEADINGS: Record<Topic, string[]> = {
  background: [
    "context|overview|background|(?:executive )?summary|introduction|goals?|objectives?|purpose|motivation|why|tl;dr",
    "problems?(?: statement| identified)?|root cause(?: analysis)?|current (?:state|behaviou?r|situation)(?: analysis)?",
    "non-goals|(?:out of |in )?scope|(?:global )?constraints|assumptions|(?:key |design )+decisions|open questions",
    "(?:(?:critical|key|affected|new|modified) )files|files(?: to \\w+| changed| modified)?|file (?:structure|map)",
    "risks?(?: (?:and|&) mitigations?)?|alternatives(?: considered)?|tech stack|rollback (?:plan|strategy)",
    "contexto?|contexte|kontext|objetivos?|objectifs?|ziele?|resumen|resumo|résumé|überblick|hintergrund",
    "контекст|цель|обзор|背景|概要|概述|目的|目标|目標|現状分析|现状|개요|배경|목표",
  ],
  afterword: [
    "(?:\\w+ )?notes?|references?|resources|links|legend|format|architecture|requirements|prerequisites|timeline",
    "(?:manual |final )?(?:verification|validation|testing)(?: plan| steps| strategy| checklist)?|test plan|rollback",
    "(?:acceptance|success) criteria|definition of done|self-review(?: checklist)?|future (?:work|enhancements)",
    "dependencies(?: (?:and|&) execution order)?|execution (?:order|flow)|parallel .*|usage(?: examples?)?|how to .*",
    "notas|notizen|verificación|verificação|vérification|заметки|проверка|备注|備考|メモ|验证|検証|검증|참고",
  ],
  steps: [
    "(?:(?:detailed|proposed|implementation|execution|action|next) )*(?:steps|plan|changes|phases|milestones)",
    "implementation(?: details| tasks| order)?|approach|(?:proposed )?(?:solution|improvements)|work plan",
    "pasos|passos|étapes|schritte|umsetzung|implementación|implementação|шаги|план|реализация",
    "(?:实施|实现|执行)?步骤|实施方案|(?:実装)?(?:手順|ステップ)|実装計画|구현 (?:단계|계획)",
  ],
  list: [
    "to[ -]?dos?(?: list)?|tasks|task list|backlog|roadmap|in progress|doing|now|next|soon|later|someday|ideas|planned",
    "(?:high|medium|low|top)(?:[ -]priority)?|p[0-3]|urgent|nice to have|(?:short|long)[ -]term|bugs|(?:\\w+ )?features",
    "tareas|tarefas|pendientes?|à faire|aufgaben|задачи|待办(?:事项)?|任务|タスク|やること|할 일",
  ],
  done: [
    "(?:recently )?(?:done|completed?|finished|shipped)|erledigt|terminé|fait|hecho|concluído|готово|сделано|已完成|完了|완료",
  ],
};

// A heading may go on after its topic, as in "Goal: fewer queries" or "Done (March)".
const PATTERNS = (Object.keys(HEADINGS) as Topic[]).map(
  (topic) => [topic, new RegExp(`^(?:${HEADINGS[topic].join("|")})(?: ?[:：(（]|$)`, "iu")] as const,
);

export const topicOf = (title: string): Topic | undefined => PATTERNS.find(([, pattern]) => pattern.test(title))?.[0];
