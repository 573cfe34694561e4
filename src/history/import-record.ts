import { MusterError, messageOf, step, usageError } from "../base/errors";
import { checkName } from "../base/limits";
import { isFolder } from "../base/paths";
import { plural, randomToken } from "../base/text";
import type { Context, Scope, Workstream } from "../context/context";
import { actOnNew, logEvent } from "../journal/act";
import { readOldNote } from "../store/format-2";
import { refuseAnyCycle } from "../tasks/edges";
import { checkTaskId } from "../tasks/fields";
import { adoptOldWork } from "../tasks/rewrites";
import type { PlanRow } from "../tasks/stored-plan";
import { copySubmission } from "../tasks/submission-transitions";
import type { TaskRow } from "../tasks/task";
import { checkNamedHosts, hostsNamedBy } from "../workstreams/named-hosts";
import { lookUpWorkstream, scopeOf } from "../workstreams/scope";
import { projectAt } from "../workstreams/settings";
import {
  FIELDS,
  FORMAT,
  type MessageRecord,
  pickFields,
  type TaskRecord,
  VERSION,
  type WorkstreamRecord,
} from "./record";

/** A record of version 0.1 says only that a run gave the task up. */
const needsPersonOf = ({ needsPerson, givenUp, status, attempts }: TaskRecord): string | null =>
  needsPerson ?? (givenUp && status === "OPEN" ? `It failed ${plural(attempts, "attempt")}` : null);

/** No agent comes with an import, so nothing may be left to be typed into a later namesake, or to wait for a reply. */
function settled(message: MessageRecord): MessageRecord {
  const { kind, state, reply } = message;
  const isOpen = ["queued", "pasted", "unconfirmed"].includes(state) || (kind === "question" && reply === null);
  return isOpen ? { ...message, state: "cancelled" } : message;
}

function insertAll(scope: Scope, { plans = [], tasks, memory, messages = [], log }: WorkstreamRecord): void {
  const { store, workstream } = scope;
  const workstreamId = workstream.id;
  for (const entry of log)
    store.insert("log", {
      ...pickFields(entry, FIELDS.entry),
      data: JSON.stringify(JSON.parse(entry.data)),
      workstreamId,
      workstreamName: workstream.name,
    });
  for (const fact of memory) store.insert("memories", { ...pickFields(fact, FIELDS.memory), workstreamId });
  for (const message of messages)
    store.insert("messages", { ...settled(pickFields(message, FIELDS.message)), workstreamId });
  for (const { name } of tasks) checkTaskId(name);
  const planIds = plans.map(
    (plan) => store.insert<PlanRow>("plans", { ...pickFields(plan, FIELDS.plan), workstreamId }).id,
  );
  const ids = new Map<string, number>();
  for (const task of tasks) {
    const derived = { workstreamId, needsPerson: needsPersonOf(task), planId: planIds[task.planIndex ?? -1] };
    ids.set(task.name, store.insert<TaskRow>("tasks", { ...pickFields(task, FIELDS.task), ...derived }).id);
  }
  for (const { name, blockedBy, notes, submissions, workCommit } of tasks) {
    const taskId = ids.get(name) ?? 0;
    for (const each of submissions ?? []) {
      const { id: submissionId } = copySubmission(scope, {
        ...pickFields(each, FIELDS.submission),
        workstreamId,
        taskId,
      });
      for (const review of each.reviews ?? [])
        store.insert("reviews", { ...pickFields(review, FIELDS.review), workstreamId, submissionId });
    }
    if (workCommit && !submissions) adoptOldWork(scope, taskId);
    for (const blocker of blockedBy) store.insert("edges", { taskId, blockerId: ids.get(blocker) });
    for (const note of notes)
      store.insert("notes", { ...pickFields({ ...readOldNote(note.content), ...note }, FIELDS.note), taskId });
  }
  refuseAnyCycle(scope, "Importing it");
}

export interface Imported {
  workstreamName: string;
  taskCount: number;
  dryRun: boolean;
  changed: boolean;
}

function checkVersion(record: WorkstreamRecord | undefined, source: string): asserts record {
  if (record?.format !== FORMAT)
    throw usageError(
      `${source} is not a whole export of a workstream`,
      step("for a plan, use", "mu task import <file>"),
    );
  if (!(record.version <= VERSION))
    throw usageError(`A newer Muster wrote ${source} (format ${record.version}), so upgrade this one`);
}

/** Makes a new workstream of a record, all or nothing. */
export function importRecord(
  context: Context,
  json: unknown,
  source: string,
  { as, dryRun = false }: { as?: string; dryRun?: boolean },
): Imported {
  const record = json as WorkstreamRecord | undefined;
  checkVersion(record, source);
  const { store } = context;
  const name = as ?? String(record.name);
  checkName("workstream", name);
  const work = (): Scope => {
    if (lookUpWorkstream(context, name))
      throw new MusterError(
        "WorkstreamExistsError",
        `There is already a workstream ${name}: give another name with --as`,
      );
    checkNamedHosts(record.settings);
    const repo = isFolder(record.settings.repo) ? record.settings.repo : projectAt(context, ".");
    const fields = { ...pickFields(record.settings, FIELDS.settings), repo, name, token: randomToken().slice(0, 6) };
    const scope = scopeOf(context, store.insert<Workstream>("workstreams", fields));
    insertAll(scope, record);
    if (!dryRun) logEvent(scope, "workstream.imported", `Imported ${name} from ${source}`, {});
    return scope;
  };
  try {
    const scope = dryRun ? store.dryRun(work) : store.write(() => actOnNew(context, work));
    const commands = (["gate", "setup", "notify"] as const).flatMap((key) =>
      scope.workstream[key] ? `${key}: ${scope.workstream[key]}` : [],
    );
    if (commands.length > 0) context.warn(`${name} comes with commands that mu will run. ${commands.join("; ")}`);
    const hosts = hostsNamedBy(scope.workstream);
    if (hosts.length > 0)
      context.warn(
        `${name} comes with hosts to which mu will send the project: ${hosts.join(", ")}. See where with: mu workstream set -w ${name}`,
      );
    const claims = record.tasks.filter(({ status }) => status === "IN_PROGRESS").length;
    if (claims > 0)
      context.warn(
        `${plural(claims, "task")} came with a claim, though no agent did. Free each with: mu task release ${name}/<id>`,
      );
  } catch (error) {
    throw error instanceof MusterError
      ? error
      : usageError(`${source} is damaged, so nothing was imported: ${messageOf(error)}`);
  }
  return { workstreamName: name, taskCount: record.tasks.length, dryRun, changed: !dryRun };
}
