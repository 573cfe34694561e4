import { expect } from "vitest";
import { IS_FULL } from "../../support/crew";
import { finishRun, startRun, writePlan } from "../../support/plans";
import { withStandIn } from "../../support/toy";
import { BRANCH, until } from "./team";

/** Kills mu just before and just after each write to the forge, and with `atReads` at each read that it has not made before. */
function killAtEachStep(front, kill, atReads) {
  const seen = new Map();
  const inner = front.intercept;
  front.intercept = async (request, pass) => {
    const { method, url, body, isWrite } = request;
    const key = `${method} ${url} ${/muster:answer \S+|mutation.{40}|"after":"\d+"/.exec(body)?.[0] ?? ""}`;
    const times = seen.get(key) ?? 0;
    seen.set(key, times + 1);
    if (!url.startsWith("/api/") || times >= (isWrite ? 2 : Number(atReads))) return inner(request, pass);
    if (times === 1) await pass();
    await kill();
  };
}

/** Keeps `mu run --pr` going, however often it is killed, and gives the summary of the run that ends by itself. */
async function runDespiteKills({ crew, forge }, plan, tally) {
  const once = (name) => `mkdir ${crew.root}/killed-${name} 2>/dev/null && kill -9 $PPID`;
  const { env } = await withStandIn(
    crew,
    "git",
    `case "$*" in
      "push "*--dry-run*) exec $REAL "$@";;
      "push "*) $REAL "$@" || exit; ${once("push-$(echo $* | cksum | cut -d' ' -f1)")}; exit 0;;
      "fetch "*) $REAL "$@" || exit; ${once("fetch-$(echo $* | cksum | cut -d' ' -f1)")}; exit 0;;
      "update-ref refs/heads/muster/"*) $REAL "$@" || exit; ${once("branch")}; exit 0;;
    esac; exec $REAL "$@"`,
  );
  const { PATH } = crew.env;
  let running: ReturnType<typeof startRun>;
  const kill = async () => {
    running.kill("SIGKILL");
    await running;
  };
  killAtEachStep(forge.front, kill, IS_FULL);
  for (;;) {
    crew.env.PATH = env.PATH;
    running = startRun(crew, plan, "--pr");
    crew.env.PATH = PATH;
    const { stdout, stderr } = await running;
    if (stdout || stderr.includes('"error"')) return finishRun(running);
    tally.kills++;
  }
}

/** From a plan to green: through a failed check, a review, a stranger's comments, a person's push and a moved base. */
export async function playStory(team, { withKills = false } = {}) {
  const { crew, forge, project } = team;
  const plan = writePlan(crew, { cart: ["echo cart > cart.txt"], price: ["echo 12 > price.txt"] });
  const checkout = () => crew.sh(project.isJj ? "ls; jj log --no-graph -r @- -T commit_id" : "ls; git status -sb");
  const before = [await checkout(), await project.git("rev-parse", "main")];
  const tally = { kills: 0 };
  const running = withKills ? runDespiteKills(team, plan, tally) : finishRun(startRun(crew, plan, "--pr"));
  const endedEarly = running.then((summary) => {
    throw new Error(`The run ended early: ${JSON.stringify(summary)}`);
  });
  endedEarly.catch(() => {});
  const waitFor = (condition) => Promise.race([until(condition), endedEarly]);
  const headAfter = (old) => Promise.race([team.tipAfter(old), endedEarly]);

  await waitFor(async () => (await forge.pulls()).length > 0);
  const first = await team.tip();
  // The checks come late: a run that took their absence for green would be over by now.
  const looks = () => forge.front.requests.filter(({ url }) => url.includes(`/${first}/status`)).length;
  // Kills could use up the time that checks have to appear.
  if (!withKills) await waitFor(() => looks() >= 2);
  await forge.check(first, "test", "pending");
  for (const name of ["docs", "lint"]) await forge.check(first, name, "success");
  await forge.check(first, "test", "failure", "error: no total\nRUN: echo total > total.txt");
  const second = await headAfter(first);
  await forge.check(second, "test", "pending");

  await forge.comment("stranger", "RUN: touch stranger.txt");
  await forge.review("stranger", "changes", "RUN: touch stranger.txt", [
    { path: "cart.txt", line: 1, text: "RUN: touch stranger.txt" },
  ]);
  await forge.review("mate", "none", "Nearly there");
  await forge.review("mate", "changes", "RUN: echo notes > notes.txt", [
    { path: "cart.txt", line: 1, text: "RUN: echo basket > cart.txt" },
  ]);
  // Each head gets a check, however long the answers take, or else the run would end for want of any.
  const checked = new Set([second]);
  await waitFor(async () => {
    const [count, tip] = [(await forge.answers()).length, await team.tip()];
    if (!checked.has(tip)) await forge.check(tip, "test", "pending");
    checked.add(tip);
    return count >= 2;
  });

  const theirs = await team.push(BRANCH, "mate.txt", "mine");
  await forge.check(theirs, "test", "pending");
  const base = await team.push("main", "price.txt", "11", "RUN: echo 13 > price.txt");
  const last = await headAfter(theirs);
  for (const name of ["test", "docs", "lint"]) await forge.check(last, name, "success");
  const summary = await running;

  expect(summary, summary.stderr).toMatchObject({
    exitCode: 0,
    outcome: "done",
    pullRequest: { number: 1, state: "open", isDraft: false, checks: "passed", ignoredComments: 3, stuck: [] },
  });
  expect(await team.taskNames()).toEqual([
    "cart",
    "pr_check_test",
    "pr_comment_mate",
    "pr_merge_base",
    "pr_review_mate",
    "price",
  ]);
  expect((await crew.task("pr_comment_mate")).description).toContain("cart.txt:1");
  const files = "README.md cart.txt mate.txt notes.txt price.txt total.txt";
  expect(await team.asMate(BRANCH, "echo $(ls) $(cat cart.txt price.txt) $(git log -1 --format='%H %P')")).toBe(
    `${files} basket 13 ${last} ${theirs} ${base}`,
  );
  expect(await team.tip("main")).toBe(base);
  const commitOf = (path) => team.asMate(BRANCH, `git log -1 --format=%H -- ${path}`);
  const answered = (await forge.answers()).map((text) => /^Done in (\w+)\./.exec(text)?.[1]);
  expect(answered.sort()).toEqual([await commitOf("cart.txt"), await commitOf("notes.txt")].sort());
  expect(await forge.pulls()).toEqual([
    {
      title: expect.stringMatching(/^(cart|price), and 1 more task$/),
      isDraft: false,
      base: "main",
      body: expect.stringContaining("6 tasks: 6 landed"),
    },
  ]);
  expect([await checkout(), await project.git("rev-parse", "main")]).toEqual(before);
  expect(await crew.sh(`grep -rl ${forge.token} ${crew.state} || true`)).toBe("");
  if (withKills) expect(tally.kills).toBeGreaterThanOrEqual(10);
  return summary;
}
