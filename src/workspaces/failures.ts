import { existsSync } from "node:fs";
import { type NextStep, step } from "../base/errors";
import { shellLine } from "../base/shell";
import type { Scope } from "../context/context";
import { explainFailure } from "../vcs/failure";
import { lookUpWorkspace } from "./workspace";

// Each of these makes a handler for `catch`, which says what a failed git or jj command was for.

type Handler = (error: unknown) => never;

const tryAgain = (words: string[]): NextStep => step("then try again", shellLine(["mu", ...words]));

/** For an operation that puts no work at stake. `again` is the words after `mu` that repeat it. */
export const failedTo =
  (doing: string, again: string[], safe?: string): Handler =>
  (error) => {
    throw explainFailure(error, { doing, safe, steps: [tryAgain(again)] });
  };

/** For an operation on saved work, which is in the project's repository, and which the operation never deletes. */
export const failedOnSavedWork =
  (repo: string, doing: string, again: string[]): Handler =>
  (error) => {
    const safe = `All the work that was saved is safe, under refs/muster/ in ${repo}`;
    throw explainFailure(error, { doing, safe, reliesOn: repo, steps: [tryAgain(again)] });
  };

/** For an operation that has changed no file in an agent's workspace. If there is none, the work is what was saved. */
export const failedInWorkspace =
  (scope: Scope, agentName: string | null | undefined, doing: string, again: string[]): Handler =>
  (error) => {
    const workspace = agentName ? lookUpWorkspace(scope, agentName) : undefined;
    if (!workspace) return failedOnSavedWork(scope.workstream.repo, doing, again)(error);
    const { path, host } = workspace;
    throw explainFailure(error, {
      doing,
      safe:
        host !== null || existsSync(path)
          ? `The files of ${agentName} are safe, as they were, in ${path}${host === null ? "" : ` on ${host}`}`
          : `${path} is gone`,
      steps: [
        tryAgain(again),
        step("or set its files aside, and start anew", `mu workspace recreate ${agentName} --force`),
      ],
    });
  };
