import { expect } from "vitest";
import { landedFiles, statesOf } from "../life/support";
import { eventsOf, finishRun, startRun } from "../support/plans";
import { test, WITH_JJ_IF_FULL } from "../support/projects";
import { run } from "./support";

test.for(["git", ...WITH_JJ_IF_FULL])(
  "in %s, work goes back with the objection, and then lands",
  async (kind, { start, bare: crew }) => {
    const project = await start(kind);
    await project.commitToTarget({ "old.test.js": "" });
    const work =
      "if grep -q 'sent its work back: Say mor[e]'; then echo second >> a; else echo first > a; rm old.test.js; fi";
    const review = `cat > ${crew.root}/brief; touch scribble; grep -q second a || { echo "Say more than $(cat a)"; false; }`;

    const summary = await run(crew, { a: [`${work}\nREVIEW: ${review}`] }, "--protect", "db");

    expect(summary, summary.stderr).toMatchObject({
      exitCode: 0,
      flagged: [{ name: "a", flags: [{ kind: "deletes_tests" }] }],
    });
    expect(await landedFiles(project)).toEqual(["a"]);
    expect((await crew.mu("task show a")).submissions).toMatchObject([
      { state: "failed", reviews: [{ reviewer: "reviewer-1", verdict: "sent_back", text: "Say more than first" }] },
      { state: "landed", reviews: [{ verdict: "approved" }] },
    ]);
    const parts =
      /on submission 1: Say more than first.*> It deletes tests: old.test.js.*> \+second.*protected paths.*: db/s;
    expect(crew.read("../brief")).toMatch(parts);
    expect((await crew.mu("stats")).reviews).toEqual({ count: 2, sentBack: 1, tokens: null });
    expect((await crew.mu("agent list")).items).toEqual([]);
  },
);

test("a run's agents judge only what they were given, and the last word is a person's", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git", "--protect", "guarded");
  const tryAll = (...lines) =>
    lines.map((line) => `${line} > /dev/null 2>&1; echo $? >> ${crew.root}/codes`).join("; ");
  const asWorker = tryAll(
    "mu task close b",
    "mu task approve b",
    "MU_AGENT_NAME=lead mu task approve a",
    "mu task update b -d Easy",
  );
  const asReviewer = tryAll("mu task revise a No", "mu task open a", "mu task close c", "mu land");
  // The first reviewer dies, and the second meets a limit that is over at once.
  const once = (name, line) => `REVIEW: ! mkdir ${crew.root}/${name} 2> /dev/null || ${line}`;
  const troubles = `${once("died", "kill -9 $PPID")}\n${once("limited", 'echo "TROUBLE: limit $(($(date +%s) + 1))"')}`;
  await crew.mu("task add c --title C");
  await crew.mu("task fail c Not yet");

  const summary = await run(
    crew,
    {
      a: [`touch guarded\n${troubles}`, { effortDays: 9 }],
      b: [
        `touch b; ${asWorker}; mkdir ${crew.root}/tried; false\nREVIEW: until [ -e ${crew.root}/tried ]; do sleep 0.05; done; ${asReviewer}; echo No good; false`,
      ],
    },
    ...["-n", "1", "--attempts", "1"],
  );

  expect(crew.read("../codes").trim().split("\n").join(" ")).toBe("0 4 4 4 4 4 4 4");
  expect(summary).toMatchObject({ exitCode: 7, landed: [], inReview: ["a"] });
  expect(summary.failed.at(-1).reason).toMatch(/reviewer-\d objects: No good.*worker-1 says/);
  expect((await crew.mu("task show a")).submissions).toMatchObject([
    { state: "in_review", reviews: [{ verdict: "none" }, { verdict: "approved" }] },
  ]);
  await crew.mu("task approve b");
  expect((await project.land()).outcomes).toEqual(["a blocked", "b landed"]);
});

test("work that conflicts goes back with no review, and --review still leaves the landing to a person", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git");
  await project.finish("a", "w", { file: "mine" });
  await project.finish("b", "v", { b: "b" });
  await project.commitToTarget({ file: "theirs" });

  const summary = await finishRun(startRun(crew, "--reviewer", "read-only", "--review", "--attempts", "1"));

  expect(summary).toMatchObject({ exitCode: 7, unlanded: ["b"], inReview: [], failed: [{ name: "a" }] });
  expect((await eventsOf(crew, "review.started")).map(({ data }) => data.task)).toEqual(["b"]);
  expect(await statesOf(crew, "b")).toEqual(["queued"]);
  expect(await crew.git("branch", "--list", "*reviewer*")).toBe("");
});
