import { MusterError, usageError } from "../base/errors";
import { checkSize, MAX_TASK_ID_LENGTH, MAX_TITLE_LENGTH } from "../base/limits";
import type { TaskEdit } from "./task";

export interface TaskFields {
  title?: string;
  description?: string;
  impact?: number;
  effortDays?: number;
  files?: string[];
  role?: string;
  check?: string;
  needsPlan?: boolean;
}

const ID = /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]*$/u;
const lengthOf = (text: string): number => [...text.slice(0, 4096)].length;

/** Another tool's id, or one that is made from it if it is not valid here. */
export const usableId = (id: string): string =>
  ID.test(id) && lengthOf(id) <= MAX_TASK_ID_LENGTH ? id : idFromTitle(id);

export function checkTaskId(id: string): void {
  if (lengthOf(id) > MAX_TASK_ID_LENGTH) {
    throw new MusterError(
      "LimitError",
      `A task id has at most ${MAX_TASK_ID_LENGTH} characters: shorten "${id.slice(0, 80)}"`,
    );
  }
  if (ID.test(id)) return;
  const rule = "use letters, digits, _, . and -, and start with neither . nor -";
  throw usageError(`"${id}" is not a valid task id: ${rule}, such as ${idFromTitle(id)}`);
}

/** `Design auth module` is `design_auth_module`. Other scripts keep their own letters, and a clash gets a suffix. */
export function idFromTitle(title: string, isTaken?: (id: string) => boolean, firstCount = 1): string {
  const plain = title
    .toLowerCase()
    .normalize("NFKD")
    .replace(/(?<=[a-z])\p{M}+/gu, "")
    .normalize();
  const letters = [...(plain.match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu)?.join("_") ?? "task")];
  for (let count = firstCount; ; count++) {
    const suffix = count === 1 ? "" : `_${count}`;
    const stem = letters.slice(0, MAX_TASK_ID_LENGTH - suffix.length).join("");
    const id = stem.replace(/_$/, "") + suffix;
    if (!isTaken?.(id)) return id;
  }
}

/** Checks the given fields, and gives them as columns. An empty role or check clears it. */
export function toColumns(fields: TaskFields): TaskEdit {
  const { title, description, impact, effortDays, files, role, check, needsPlan } = fields;
  if (title?.trim() === "") throw usageError("A task's title cannot be empty");
  if (title && lengthOf(title) > MAX_TITLE_LENGTH) {
    throw new MusterError(
      "LimitError",
      `A title has at most ${MAX_TITLE_LENGTH} characters: put the rest in the description`,
    );
  }
  if (description) checkSize("The description", description);
  if (impact !== undefined && !(Number.isInteger(impact) && impact >= 1 && impact <= 100)) {
    throw usageError(`Impact is a whole number from 1 to 100, not ${impact}`);
  }
  if (effortDays !== undefined && !(effortDays > 0 && Number.isFinite(effortDays + 100 / effortDays))) {
    throw usageError(`Effort is a number of days above 0, such as 0.5, not ${effortDays}`);
  }
  return {
    ...{ title: title?.trim(), description, impact, effortDays },
    files: files && JSON.stringify(files),
    role: role === "" ? null : role,
    checkCommand: check === "" ? null : check,
    needsPlan: needsPlan === undefined ? undefined : Number(needsPlan),
  };
}
