import { MAX_TITLE_LENGTH } from "../base/limits";
import { excerpt, oneLine } from "../base/text";
import type { Status } from "../tasks/task";
import { toImpact, toStatus } from "./values";
import type { Warnings } from "./warnings";

/** Only the letters and digits, so that `✅ Done`, `Won't do` and `Résumé` are matched however they are dressed. */
export const bareWord = (text: string): string =>
  text
    .toLowerCase()
    .normalize("NFD")
    .replace(/[^\p{L}\p{N}]/gu, "");

/** Undoes what a spreadsheet does to a whole number, as in `10,001` or `10001.0`. Other text stays as it is. */
export function plainNumber(cell: string): string {
  if (!/^\p{N}/u.test(cell)) return cell;
  const text = cell.normalize("NFKC");
  if (/^\d{1,3}([,.' ]\d{3}){1,6}$/.test(text)) return text.replace(/\D/g, "");
  if (/^\d{1,15}([.,]\d{1,15})?e\+?\d\d?$/i.test(text)) return String(Number(text.replace(",", ".")));
  return /^(\d+)(?:[.,]0)?$/.exec(text)?.[1] ?? cell;
}

/** Maps each word in the lists to the name of its list. */
export const byWord = <Name extends string>(lists: Record<Name, string>): Map<string, Name> =>
  new Map((Object.keys(lists) as Name[]).flatMap((name) => lists[name].split(" ").map((word) => [word, name])));

const STATUSES = byWord<Status>({
  OPEN: `open opened pending todo new backlog ready triage reopened notstarted unstarted planned approved blocked \
selectedfordevelopment nostatus porhacer tareasporhacer afaire zuerledigen offen afazer tarefaspendentes`,
  IN_PROGRESS: `inprogress doing active started committed review inreview codereview testing intesting qa \
encurso enprogreso encours inarbeit emandamento`,
  CLOSED: `closed done complete completed resolved fixed finished shipped released merged passed \
finalizada listo hecho termine terminee fertig erledigt concluido itensconcluidos`,
  REJECTED: "rejected cancelled canceled wontdo wontfix duplicate removed declined notplanned obsolete",
  DEFERRED: "deferred onhold icebox postponed someday draft skipped",
});

/** Undefined for a word that means nothing here, such as the name of a board's column. */
export const knownStatus = (word: string): Status | undefined => (word ? STATUSES.get(bareWord(word)) : undefined);

/** Teams name their own statuses, so this knows many more words than a plan of mu's own may use. */
export const trackerStatus = (word: string, warnings: Warnings): Status =>
  knownStatus(word) ?? toStatus(word, warnings);

const PRIORITIES = byWord({
  critical: "highest urgent blocker 1",
  high: "major alta haute hoch 2",
  medium: "normal media moyenne mittel 3",
  low: "minor baja baixa basse niedrig 4",
  backlog: "lowest trivial 5",
  "": "none nopriority 0",
});

/** Trackers count a priority from 1, and 0 means none. `P0` is the most urgent. */
export function trackerImpact(priority: string, warnings: Warnings): number | undefined {
  const word = bareWord(plainNumber(priority));
  return toImpact(PRIORITIES.get(word) ?? word, warnings);
}

/** A task's title and description. A title that is too long is cut, and is given whole in the description. */
export function titledText(title: string, parts: string[]): { title: string; description: string } {
  const isLong = oneLine(title).length > MAX_TITLE_LENGTH;
  const paragraphs = [isLong ? title : "", ...parts].map((part) => part.trim()).filter(Boolean);
  return { title: isLong ? excerpt(title) : title, description: paragraphs.join("\n\n") };
}
