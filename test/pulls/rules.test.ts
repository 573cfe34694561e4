import { describe, expect, test } from "vitest";
import { parseAddress, urlOfSibling } from "../../src/forges/address";
import { rateLimitOf } from "../../src/forges/api";
import { failingLinesOf } from "../../src/prompts/pull-tasks";
import { rewriteBody } from "../../src/pulls/rules/body";
import { APPEAR_MS, expectedAfter, judgeChecks } from "../../src/pulls/rules/checks";
import { decideEnding, gapAfter } from "../../src/pulls/rules/ending";
import { decideExchange } from "../../src/pulls/rules/exchange";
import { issueClosedBy } from "../../src/pulls/rules/issues";
import { answerMark, countIgnored, needsIn, sortNeeds } from "../../src/pulls/rules/needs";
import { toPublicText } from "../../src/pulls/rules/public-text";

test.for([
  ["git@github.com:acme/shop.git", "https://github.com acme/shop"],
  ["ssh://git@ssh.github.com:443/acme/shop.js.git", "https://github.com acme/shop.js"],
  ["ssh://git@Code.example.com:2222/acme/shop", "https://code.example.com acme/shop"],
  ["work:acme/shop", "https://work acme/shop"],
  ["https://me:secret@code.example.com:3000/gitea/acme/shop.git/", "https://code.example.com:3000/gitea acme/shop"],
  ["/srv/git/acme/shop.git", undefined],
  ["file:///srv/acme/shop.git", undefined],
  ["../acme/shop", undefined],
  ["git@example.com:shop.git", undefined],
  ["-oProxyCommand:acme/shop", undefined],
])("the remote %s is at %s", ([url, expected]) => {
  const address = parseAddress(url);
  expect(address && `${address.site} ${address.repo}`).toBe(expected);
});

test("a fork's parent is reached in the way that the fork is", () => {
  expect(urlOfSibling("git@host:me/shop.git", "acme/store")).toBe("git@host:acme/store.git");
  expect(urlOfSibling("https://host/git/me/shop", "acme/shop")).toBe("https://host/git/acme/shop");
});

const USED_UP = { "x-ratelimit-remaining": "0", "x-ratelimit-reset": "100" };
test.for([
  ["a plain refusal", 403, {}, "Resource not accessible", undefined],
  ["the last call before the limit", 200, USED_UP, "{}", undefined],
  ["a comment about limits", 200, {}, '{"body":"RATE_LIMITED"}', undefined],
  ["a used-up limit", 403, USED_UP, "", 100_000],
  ["one by the forge's own clock", 403, { ...USED_UP, date: new Date(70_000).toUTCString() }, "", 30_000],
  ["a secondary limit", 403, {}, "You have exceeded a secondary rate limit", 60_000],
  ["a time to retry after", 429, { "retry-after": "7" }, "", 7000],
  ["GraphQL's limit", 200, USED_UP, '{"errors":[{"type":"RATE_LIMITED"}]}', 100_000],
])("the wait for %s", ([, status, headers, text, expected]) => {
  expect(rateLimitOf({ status, headers, text }, 0)).toBe(expected);
});

const checksOf = (line) => [...line.matchAll(/(\w+):(\w+)/g)].map(([, name, state]) => ({ name, state }));
test.for([
  ["", [], 0, "pending"],
  ["", [], APPEAR_MS, "none"],
  ["a:passed", [], 0, "passed"],
  ["a:passed", ["a", "b"], 0, "pending"],
  ["a:passed", ["a", "b"], APPEAR_MS, "passed"],
  ["a:passed b:pending", [], APPEAR_MS, "pending"],
  ["a:failed b:pending", [], 0, "failed"],
  ["a:stopped b:pending", [], 0, "pending"],
  ["a:stopped b:passed", [], 0, "failed"],
])("the checks [%s], with %j expected, at %d ms, are %s", ([line, expected, age, state]) => {
  expect(judgeChecks(checksOf(line), expected, age)).toBe(state);
});

test("a check that did not come in its time is expected no more", () => {
  expect([0, APPEAR_MS].map((age) => expectedAfter(checksOf("a:passed"), ["b"], age))).toEqual([["a", "b"], ["a"]]);
});

const SHARED = { isOnTarget: true, isOnRemote: true };
test.for([
  [{ isOnRemote: false }, "push"],
  [{ targetHasRemote: true, remoteHasTarget: true }, "nothing"],
  [{ targetHasRemote: true }, "push"],
  [{ remoteHasTarget: true }, "take in"],
  [{}, "merge"],
  [{ lastShared: undefined }, "merge"],
  [{ lastShared: undefined, isOwnBranch: true }, "rename"],
  [{ lastShared: { ...SHARED, isOnRemote: false } }, "rewritten there"],
  [{ lastShared: { ...SHARED, isOnRemote: false }, targetHasRemote: true }, "rewritten there"],
  [{ lastShared: { ...SHARED, isOnTarget: false }, remoteHasTarget: true }, "rewritten here"],
  [{ lastShared: { isOnTarget: false, isOnRemote: false }, targetHasRemote: true }, "push"],
])("branches that stand as %j: %s", ([standing, expected]) => {
  expect(decideExchange({ isOnRemote: true, lastShared: SHARED, ...standing })).toBe(expected);
});

describe("what is said on a pull request", () => {
  const by = (author, id, more) => ({
    id,
    author,
    text: id,
    canWrite: author !== "stranger",
    isOwn: author === "me",
    ...more,
  });
  const asks = (author, id, more) => by(author, id, { verdict: "changes", ...more });
  const thread = (...comments) => ({ threads: [{ id: "t", isResolved: false, comments }] });
  const text = `Done.\n${answerMark({ kind: "thread", version: "1" })}`;

  test.for([
    ["a colleague's request", { reviews: [asks("mate", "1")] }, ["review 1"], 0],
    ["a stranger's", { reviews: [asks("stranger", "1")] }, [], 1],
    ["one with no words of its own", { reviews: [asks("mate", "1", { text: " " })] }, [], 0],
    [
      "one that its author has approved since",
      { reviews: [asks("mate", "1"), by("mate", "2", { verdict: "approved" })] },
      [],
      0,
    ],
    [
      "one that another has approved since",
      { reviews: [asks("mate", "1"), by("ann", "2", { verdict: "approved" })] },
      ["review 1"],
      0,
    ],
    ["a comment under it", { comments: [by("mate", "1"), by("me", "2", { text })] }, [], 1],
    ["a thread", thread(by("mate", "1")), ["thread 1"], 0],
    ["a resolved one", { threads: [{ isResolved: true, comments: [by("mate", "1")] }] }, [], 0],
    ["one that mu has answered", thread(by("mate", "1"), by("me", "2", { text })), ["thread 1"], 0],
    [
      "a reply that quotes the answer",
      thread(by("mate", "1"), by("me", "2", { text: text.replace(/^/gm, "> ") })),
      ["thread 2"],
      0,
    ],
    ["a stranger's reply", thread(by("mate", "1"), by("stranger", "2")), ["thread 1"], 1],
    ["a stranger's thread", thread(by("stranger", "1")), [], 1],
    ["a colleague's reply to a stranger", thread(by("stranger", "1"), by("mate", "2")), ["thread 2"], 1],
  ])("%s", ([, said, expected, ignored]) => {
    const discussion = { reviews: [], threads: [], comments: [], ...said };
    const needs = needsIn(discussion);

    expect(needs.map(({ kind, version }) => `${kind} ${version}`)).toEqual(expected);
    expect(needs.flatMap(({ comments }) => comments ?? []).filter(({ canWrite }) => !canWrite)).toEqual([]);
    expect(countIgnored(discussion)).toBe(ignored);
  });
});

test.for([
  ["check", [], "add"],
  ["check", [{ version: "old", isUnderWay: true }], "wait"],
  ["check", [{ version: "old" }], "add"],
  ["check", [{ version: "now" }], "stuck"],
  ["check", [{ version: "a" }, { version: "b" }], "stuck"],
  ["check", [{ version: "a", isSettled: true }, { version: "b" }], "add"],
  ["check", [{ subject: "other", version: "now", isUnderWay: true }], "add"],
  ["thread", [{ version: "now" }], "wait"],
  ["thread", [{ version: "a" }, { version: "b" }], "add"],
  ["merge", [{ version: "now" }], "stuck"],
  ["merge", [{ version: "old" }], "add"],
])("a %s with the earlier tasks %j, of two attempts: %s", ([kind, earlier, expected]) => {
  const items = earlier.map((item) => ({ kind, subject: "s", ...item }));
  const { toAdd, stuck } = sortNeeds([{ kind, subject: "s", version: "now" }], items, 2);

  expect([...toAdd.map(() => "add"), ...stuck.map(() => "stuck")].join() || "wait").toBe(expected);
});

test.for([
  [{ checks: "pending" }, {}, "wait"],
  [{ checks: "none" }, {}, "done"],
  [{ checks: "passed" }, {}, "wait"],
  [{ checks: "passed" }, { wasGreen: true }, "done"],
  [{ checks: "passed", added: ["a"] }, { wasGreen: true }, "work"],
  [{ checks: "passed", stuck: ["It conflicts"] }, { wasGreen: true }, "needs_person"],
  [{ checks: "passed" }, { isFinished: false }, "needs_person"],
  [{ checks: "passed" }, { wasGreen: true, follows: true }, "wait"],
  [{ checks: "failed", stuck: ["It fails"] }, { follows: true }, "wait"],
  [{ state: "merged" }, { follows: true }, "done"],
  [{ state: "merged" }, { isFinished: false }, "needs_person"],
  [{ state: "merged", stuck: ["A commit never reached it"] }, {}, "needs_person"],
  [{ state: "closed" }, { follows: true }, "needs_person"],
  [undefined, {}, "done"],
])("a run that sees %j, with %j: %s", ([seen, look, expected]) => {
  const status = seen && { state: "open", added: [], stuck: [], ...seen };
  expect(decideEnding({ status, isFinished: true, ...look })).toBe(expected);
});

test("looks grow further apart, up to a minute", () => {
  expect([0, 1, 5000].map((looks) => gapAfter(looks, 10_000))).toEqual([10_000, 15_000, 60_000]);
});

describe("the body", () => {
  const { body } = rewriteBody("Template", null, ["one\ntwo"]);
  const shown = (given, ...reports) => {
    const next = rewriteBody(given, "one\ntwo", reports);
    return next.whyNot ?? next.body.replace(/<!--.*?-->/g, "|");
  };

  test.for([
    ["untouched", body, "Template\n\n|\nnew\n|"],
    ["with words around mu's part", `Hello\n${body}\nBye`, "Hello\nTemplate\n\n|\nnew\n|\nBye"],
    ["with a line inside it", body.replace("two", "mine\ntwo"), "Template\n\nmine\n\n|\nnew\n|"],
    ["saved by a browser", body.replaceAll("\n", "\r\n"), "Template\n\n|\nnew\n|"],
    ["written by a call that was killed", rewriteBody(body, null, ["lost"]).body, "Template\n\n|\nnew\n|"],
    ["without the marks", "All mine", "mu's marks have been taken out of it"],
    ["full", `${"é".repeat(32_500)}${body}`, "it has no room for the report"],
  ])("%s", ([, given, expected]) => {
    expect(shown(given, "new")).toBe(expected);
  });

  test("takes the first report that fits, and stays as it is when that is there", () => {
    expect(shown(body, "x".repeat(70_000), "short")).toBe("Template\n\n|\nshort\n|");
    const saved = body.replaceAll("\n", "\r\n");
    expect(rewriteBody(saved, "one\ntwo", ["one\ntwo"]).body).toBe(saved);
  });
});

test.for([
  ["Add /api/users and a/tmp/b", "Add /api/users and a/tmp/b"],
  ["/code/shop/src/a.ts:3 fails", "src/a.ts:3 fails"],
  ["in /state/workstreams/demo-x1/workspaces/worker-1/src/a.ts", "in src/a.ts"],
  ["in /code/shop, /state/log and /code/shopping", "in [path], [path] and /code/shopping"],
  ["(/Users/ann/key) ~/notes file:///tmp/x", "([path]) [path] file://[path]"],
  ["ask @ann, fixes #3, GH-4 and o/r/issues/5", "ask @·ann, fixes #·3, GH-·4 and o/r/issues/·5"],
  ["with 0123456789 at https://me:pw@host/x", "with [token] at https://host/x"],
])("in public, %s is %s", ([text, expected]) => {
  const machine = { env: { GITEA_TOKEN: "0123456789" }, checkouts: ["/code/shop"], folders: ["/state", ""] };
  expect(toPublicText(text, machine).replaceAll("\u2060", "·")).toBe(expected);
});

test.for([
  [{ description: "Do\n\nhttps://github.com/Acme/shop/issues/7" }, "#7"],
  [{ description: "https://github.com/acme/docs/issues/7" }, "acme/docs#7"],
  [{ description: "https://example.com/acme/shop/issues/7" }, undefined],
  [{ description: "See\nhttps://github.com/acme/docs/issues/9" }, "#7"],
  [{ forge: "gitea" }, undefined],
  [{ planId: null }, undefined],
  [{ landing: "pending" }, undefined],
  [{ status: "REJECTED" }, undefined],
])("the task gh-7 with %j closes %s", ([{ forge = "github", ...fields }, expected]) => {
  const task = { name: "gh-7", description: "", planId: 1, status: "CLOSED", landing: "landed", ...fields };
  expect(issueClosedBy(task, { forge, host: "github.com", repo: "acme/shop" })).toBe(expected);
});

test("a job's log loses its times, its colours and its cleaning up", () => {
  const lines = ["\x1b[31mIt broke\x1b[0m", "##[error]Exit code 1", "Post job cleanup"];
  const log = `\uFEFF${lines.map((line) => `2026-01-01T00:00:00.1234567Z ${line}\r\n`).join("")}`;

  expect(failingLinesOf(log)).toBe("It broke\n##[error]Exit code 1");
});
