import { messageOf } from "../base/errors";
import { Refusal } from "../forges/failure";
import type { PullRequest } from "../forges/forge";
import { logEvent } from "../journal/act";
import type { PullRow } from "../workstreams/stored-pull";
import { changePull, type Link } from "./connect";
import { type Description, describePull, readTemplate } from "./describe";
import { rewriteBody } from "./rules/body";

export interface Published {
  row: PullRow;
  pull: PullRequest;
  changed: boolean;
}

const wantsDraft = (row: PullRow, { isIncomplete }: Description): boolean => isIncomplete || row.keepsDraft === 1;

/** Opens the pull request, or takes the one that a person or a killed call has opened. */
async function openPull(link: Link, row: PullRow, description: Description, baseTip: string): Promise<Published> {
  const { scope, to, forge } = link;
  let number = await forge.find(row);
  let written: Partial<PullRow> = {};
  if (number === undefined) {
    const { title, reports } = description;
    const withTemplate = rewriteBody(await readTemplate(to.gitStore, baseTip), null, reports);
    const first = "body" in withTemplate ? withTemplate : rewriteBody("", null, reports);
    const { body, report } = "body" in first ? first : { body: "", report: null };
    const isDraft = wantsDraft(row, description);
    number = await forge.open(row, { title, body, isDraft });
    written = { report, wantedDraft: Number(isDraft) };
  }
  const pull = await forge.read(row.repo, number);
  const { url, base, body, isDraft } = pull;
  // A draft that a person opened stays one.
  const keepsDraft = isDraft && !body.includes("<!-- muster:") ? 1 : row.keepsDraft;
  return scope.store.write(() => {
    logEvent(scope, "pr.opened", `Opened the pull request ${url}`, { number, url });
    // Most checks start with the pull request, and not with the push.
    const fields = { ...written, number, url, base, keepsDraft, headAt: scope.now() };
    return { row: changePull(scope, row, fields), pull, changed: true };
  });
}

async function updateBody({ scope, forge }: Link, known: Published, { reports }: Description): Promise<Published> {
  const { row } = known;
  const rewrite = ({ body }: PullRequest): ReturnType<typeof rewriteBody> => rewriteBody(body, row.report, reports);
  let { pull } = known;
  let next = rewrite(pull);
  if ("body" in next && next.body !== pull.body) {
    // The forge has no compare-and-swap, so the time in which a person's edit could be lost is kept short.
    pull = await forge.read(pull.repo, pull.number);
    next = rewrite(pull);
  }
  if ("whyNot" in next) {
    if (row.report !== reports[0]) scope.warn(`The pull request's description is left as it is, since ${next.whyNot}`);
    return { ...known, row: changePull(scope, row, { report: reports[0] }) };
  }
  const isNew = next.body !== pull.body;
  if (isNew) await forge.edit(pull, { body: next.body });
  return { row: changePull(scope, row, { report: next.report }), pull, changed: known.changed || isNew };
}

async function updateDraft({ scope, forge }: Link, known: Published, description: Description): Promise<Published> {
  const { row, pull } = known;
  const wanted = wantsDraft(row, description);
  let { isDraft } = pull;
  try {
    if (row.wantedDraft !== Number(wanted) && isDraft !== wanted) {
      await forge.setDraft(pull, wanted);
      isDraft = wanted;
    }
  } catch (error) {
    if (!(error instanceof Refusal) || error.status === 401) throw error;
    scope.warn(`The pull request could not be made ${wanted ? "a draft" : "ready"}: ${messageOf(error)}`);
  }
  return {
    row: changePull(scope, row, { wantedDraft: Number(wanted), isDraft: Number(isDraft) }),
    pull: { ...pull, isDraft },
    changed: known.changed || isDraft !== pull.isDraft,
  };
}

/** Makes the pull request say what the workstream has come to. */
export async function publish(
  link: Link,
  row: PullRow,
  pull: PullRequest | undefined,
  baseTip: string,
): Promise<Published> {
  const description = await describePull(link, row);
  const opened = pull ? { row, pull, changed: false } : await openPull(link, row, description, baseTip);
  return updateDraft(link, await updateBody(link, opened, description), description);
}
