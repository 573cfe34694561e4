import { groupBy } from "../base/list";
import type { Scope, Workstream } from "../context/context";
import type { MessageRow } from "../messages/message";
import { allEdges } from "../tasks/edges";
import type { ReviewRow } from "../tasks/reviews";
import { type PlanRow, plansOf } from "../tasks/stored-plan";
import type { SubmissionRow } from "../tasks/submissions";
import type { TaskRow } from "../tasks/task";

// A workstream as one JSON value, for exports and archives. The fields are listed here, and not taken from the schema,
// because the format is a promise. Times are milliseconds since the epoch. A new field may be absent, as it is in the
// records of earlier releases, and then it needs no new version.

export const FORMAT = "muster-workstream";
export const VERSION = 1;

export const FIELDS = {
  settings: [
    ...(["repo", "dir", "target", "cli", "crew", "permissions"] as const),
    ...(["gate", "gateTimeout", "setup", "isSetupGuessed", "copy", "notify", "createdAt"] as const),
    ...(["fallback", "taskTimeout", "gateRetries", "batch", "reviewer", "protect"] as const),
    ...(["sandbox", "allowWrite", "hide", "gateHost", "hostTimeout"] as const),
  ],
  task: [
    ...(["name", "title", "description", "status", "impact", "effortDays", "files", "role", "checkCommand"] as const),
    ...(["needsPlan", "planState", "planAuthor", "ownerName", "lostBy", "evidence"] as const),
    ...(["landing", "workCommit", "workPrior", "workAgent", "landedFrom", "landedTo"] as const),
    ...(["attempts", "givenUp", "reminders", "apiErrors", "claimedAt", "createdAt", "updatedAt"] as const),
    ...(["isGroup", "needsPerson"] as const),
  ],
  plan: ["source", "documents", "context", "createdAt"],
  submission: [
    ...(["number", "state", "isHandedIn", "isCurrent", "agentName", "base", "commitId", "reason"] as const),
    ...(["source", "heldBack", "landedFrom", "landedTo", "landedCommits", "createdAt", "failedOnRedTarget"] as const),
    ...(["paths", "flags", "reviewSettings", "isSandboxed"] as const),
  ],
  review: ["reviewer", "setting", "outcome", "text", "coversProtected", "isLastTry", "startedAt", "endedAt"],
  note: ["author", "content", "createdAt", "kind", "reason"],
  memory: ["author", "text", "createdAt"],
  message: [
    ...(["sender", "recipient", "kind", "state", "text", "reply"] as const),
    ...(["answer", "error", "answeredAt", "createdAt", "updatedAt"] as const),
  ],
  entry: ["source", "kind", "type", "payload", "data", "createdAt"],
} as const;

type Note = { author: string; content: string; createdAt: number; kind?: string | null; reason?: string | null };
type Fact = { author: string; text: string; createdAt: number };
type Entry = { source: string; kind: string; type: string | null; payload: string; data: string; createdAt: number };

type SubmissionRecord = Pick<SubmissionRow, (typeof FIELDS.submission)[number]> & {
  reviews?: Pick<ReviewRow, (typeof FIELDS.review)[number]>[];
};

export type MessageRecord = Pick<MessageRow, (typeof FIELDS.message)[number]>;

export type TaskRecord = Pick<TaskRow, (typeof FIELDS.task)[number]> & {
  blockedBy: string[];
  notes: Note[];
  submissions?: SubmissionRecord[];
  /** Its plan's place in `plans`. */
  planIndex?: number;
};

export interface WorkstreamRecord {
  format: typeof FORMAT;
  version: number;
  name: string;
  settings: Pick<Workstream, (typeof FIELDS.settings)[number]>;
  plans?: Pick<PlanRow, (typeof FIELDS.plan)[number]>[];
  tasks: TaskRecord[];
  memory: Fact[];
  messages?: MessageRecord[];
  log: Entry[];
  /** What `mu report` said, as Markdown. An import passes over it. */
  report?: string;
}

export const pickFields = <Row, Key extends keyof Row>(row: Row, keys: readonly Key[]): Pick<Row, Key> =>
  Object.fromEntries(keys.map((key) => [key, row[key]])) as Pick<Row, Key>;

export function recordOf(scope: Scope, report: string | undefined): WorkstreamRecord {
  const { store, workstream } = scope;
  const own = <Row>(table: string, order = "id"): Row[] =>
    store.all(`SELECT * FROM ${table} WHERE workstream_id = ? ORDER BY ${order}`, workstream.id);
  return store.read(() => {
    const tasks = own<TaskRow>("tasks");
    const plans = plansOf(scope);
    const planIndexes = new Map<number | null, number>(plans.map(({ id }, index) => [id, index]));
    const names = new Map(tasks.map(({ id, name }) => [id, name]));
    const edges = groupBy(allEdges(scope), ({ taskId }) => taskId);
    const allNotes = store.all<Note & { taskId: number }>(
      "SELECT n.* FROM tasks t JOIN notes n ON task_id = t.id WHERE workstream_id = ? ORDER BY n.id",
      workstream.id,
    );
    const submissions = groupBy(own<SubmissionRow>("submissions"), ({ taskId }) => taskId);
    // One that is still going on belongs to an agent, which no record holds.
    const ended = own<ReviewRow>("reviews").filter(({ outcome }) => outcome !== null);
    const reviews = groupBy(ended, ({ submissionId }) => submissionId);
    const notes = groupBy(allNotes, ({ taskId }) => taskId);
    return {
      format: FORMAT,
      version: VERSION,
      name: workstream.name,
      settings: pickFields(workstream, FIELDS.settings),
      plans: plans.map((plan) => pickFields(plan, FIELDS.plan)),
      tasks: tasks.map((task) => ({
        ...pickFields(task, FIELDS.task),
        planIndex: planIndexes.get(task.planId),
        blockedBy: (edges.get(task.id) ?? []).flatMap(({ blockerId }) => names.get(blockerId) ?? []).sort(),
        submissions: (submissions.get(task.id) ?? []).map((each) => ({
          ...pickFields(each, FIELDS.submission),
          reviews: reviews.get(each.id)?.map((review) => pickFields(review, FIELDS.review)),
        })),
        notes: (notes.get(task.id) ?? []).map((note) => pickFields(note, FIELDS.note)),
      })),
      memory: own<Fact>("memories").map((fact) => pickFields(fact, FIELDS.memory)),
      messages: own<MessageRow>("messages").map((message) => pickFields(message, FIELDS.message)),
      // The entry that an import adds is left out, so that exporting an imported workstream gives the same record.
      log: own<Entry>("log", "seq")
        .filter(({ type }) => type !== "workstream.imported")
        .map((entry) => pickFields(entry, FIELDS.entry)),
      report,
    };
  });
}
