import { bareWord, byWord } from "./tracker-values";

/** What the trackers call each thing, best name first. Jira names its columns in the user's language. */
const NAMES = {
  title: `title summary cardname taskname issuetitle name task subject userstory story \
resumen resume resumo zusammenfassung titel titre titulo`,
  key: "issuekey key identifier clavedeincidencia cledeticket vorgangsschlussel chavedaitem",
  id: "id issueid taskid cardid workitemid storyid number no iddelaincidencia iddeticket vorgangsid",
  url: "url weburl cardurl",
  description:
    "description carddescription taskdescription body notes details reprosteps descripcion descricao beschreibung",
  criteria: "acceptancecriteria",
  comment: "comment comments",
  status: "status state estado etat statut",
  category: "statuscategory",
  resolution: "resolution",
  list: "listname list sectioncolumn section column",
  completed: "completedat completed closedatutc duecomplete done",
  archived: "archived",
  priority: "priority prioridad priorite prioritat prioridade",
  type: "issuetype workitemtype worktype type tipodeincidencia typedeticket vorgangstyp",
  parent: "parent parentid parentkey parentissue parenttask epiclink principal",
  blockers: "blockedby blockedbydependencies inwardissuelinkblocks dependson dependencies after predecessors",
  blocked: "blocks blocking blockingdependencies outwardissuelinkblocks",
  seconds: "originalestimate timeestimate",
  files: "files",
};

export type Column = keyof typeof NAMES;

const COLUMNS = byWord<Column>(NAMES);
/** Jira repeats a column for each value. Reading no more than this many keeps the cost of a short row small. */
const MOST_REPEATS = 200;
const RANKS = [...COLUMNS.keys()];

/** Jira wraps a name in `Custom field (…)`, and Azure DevOps has `Title 1`, `Title 2` for the levels of a tree. */
export const plainHeading = (heading: string): string =>
  bareWord(heading)
    .replace(/^customfield/, "")
    .replace(/^title\d$/, "title");

export const columnOf = (heading: string): Column | undefined => COLUMNS.get(plainHeading(heading));

/** Where each column is, best name first. */
export function placeColumns(headings: string[]): Map<Column, number[]> {
  const known = headings.flatMap((heading, place) => {
    const column = columnOf(heading);
    return column ? { column, place, rank: RANKS.indexOf(plainHeading(heading)) } : [];
  });
  const places = new Map<Column, number[]>();
  let bestTitle: number | undefined;
  for (const { column, place, rank } of known.sort((a, b) => a.rank - b.rank)) {
    if (column === "title") bestTitle ??= rank;
    // Beside a `Title`, a `Name` is more likely that of a person.
    if (column === "title" && rank !== bestTitle) continue;
    const found = places.get(column) ?? [];
    if (found.length < MOST_REPEATS) places.set(column, [...found, place]);
  }
  return places;
}
