import { stripVTControlCharacters } from "node:util";
import { quoteFailure } from "../base/failing-lines";
import { block, paragraphs } from "../base/markdown";
import { excerpt, listSome, oneLine } from "../base/text";
import type { Check, Comment, Thread } from "../forges/forge";

// The tasks that a pull request gives rise to. What others wrote is fenced, so that none of it can pass for mu's words.

export interface TaskText {
  title: string;
  description: string;
}

const MOST_CHARACTERS = 20_000;
const MOST_COMMENTS = 20;

const quote = (text: string): string =>
  block(text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}\n[… the rest is left out]` : text);

/** A job's log without its colours and times, up to its last error: what follows that is only cleaning up. */
export function failingLinesOf(log: string): string {
  const plain = stripVTControlCharacters(log)
    .replace(/^\uFEFF?\d{4}-\d\d-\d\dT[\d:.]+Z ?/gm, "")
    .replaceAll("\r\n", "\n");
  const lines = plain.split("\n");
  return quoteFailure(
    lines.slice(0, lines.findLastIndex((line) => line.startsWith("##[error]")) + 1 || undefined).join("\n"),
  );
}

export const taskForCheck = (
  { name, url }: Check,
  commit: string,
  said: { summary: string; log: string },
): TaskText => ({
  title: `Mend the failed check ${excerpt(name, 200)}`,
  description: paragraphs(
    `The check "${oneLine(name)}" failed on the pull request, at ${commit.slice(0, 8)}. Find the cause, and mend it. Do not weaken the check or its tests. If the cause is not in the code, fail this task, and say why.`,
    said.summary.trim() && `It says:\n${quote(said.summary)}`,
    said.log.trim() && `From its log:\n${quote(failingLinesOf(said.log))}`,
    oneLine(url),
  ),
});

const HOW_TO_ANSWER =
  "If no change is called for, close the task without one. Your evidence is then posted as the answer, so write it for them.";

export const taskForReview = ({ author, text, url }: Comment): TaskText => ({
  title: `Make the changes that ${excerpt(author, 60)} asks for`,
  description: paragraphs(
    `${oneLine(author)} has reviewed the pull request, and asks for changes. Comments on single lines have tasks of their own.`,
    quote(text),
    HOW_TO_ANSWER,
    oneLine(url),
  ),
});

export function taskForThread({ path, line }: Thread, comments: Comment[]): TaskText {
  const place = oneLine(line ? `${path}:${line}` : path);
  const last = comments.at(-1);
  return {
    title: `Deal with the comment of ${excerpt(last?.author ?? "", 60)} on ${excerpt(place, 300)}`,
    description: paragraphs(
      `A thread on the pull request is unresolved, at ${place}. The line may have moved since.`,
      ...comments.slice(-MOST_COMMENTS).map(({ author, text }) => `${oneLine(author)} wrote:\n${quote(text)}`),
      comments.length > 1 && "The earlier comments may have been dealt with already.",
      HOW_TO_ANSWER,
      oneLine(last?.url ?? ""),
    ),
  };
}

export const taskForMerge = (from: string, commit: string, conflicts: string[], subjects: string[]): TaskText => ({
  title: `Resolve the merge of ${excerpt(from, 200)}`,
  description: paragraphs(
    `The work on the target conflicts with ${from} in: ${listSome(conflicts.map(oneLine), 50)}`,
    `Your folder starts on a merge of the two, with the conflicts marked in those files. The side that is labelled ${commit.slice(0, 8)}… is that of ${from}. Edit the files so that both sides keep their meaning, and no marker is left. A file with no markers is binary, or was deleted on one side: decide what is to become of it.`,
    "Do not rebase, reset or merge, since mu lands your files as the merge commit.",
    subjects.length > 0 && `The commits of ${from} that changed those files:\n${quote(subjects.join("\n"))}`,
  ),
});
