import { pathToFileURL } from "node:url";
import { expect } from "vitest";
import { CHROMIUM, launchChromium } from "../../scripts/chromium.mjs";
import { test } from "../support/crew";
import { MARKUP, runMixedPlan } from "./support";

test.skipIf(!CHROMIUM && !process.env.CI)(
  "in Chromium the page asks for nothing, logs nothing, keeps text as text, and fits a phone",
  async ({ crew, onTestFinished }) => {
    await runMixedPlan(crew);
    await crew.mu(["task", "note", "login", MARKUP]);
    const url = pathToFileURL((await crew.mu("report --html ../report.html")).path).href;
    const browser = await launchChromium();
    onTestFinished(() => browser.close(), 120_000);
    const page = await browser.newPage({ viewport: { width: 1200, height: 800 } });
    page.setDefaultTimeout(240_000);
    const [requests, complaints] = [[], []];
    page.on("request", (request) => requests.push(request.url()));
    page.on("console", (message) => complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    const textOf = (selector) => page.locator(selector).first().textContent();
    const shownTasks = () => page.locator(".task:not([hidden]) .title code").allTextContents();
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);

    await page.goto(url);

    expect(await page.title()).toBe("demo: Muster's report");
    expect([await page.locator("script").count(), await page.locator("img").count()]).toEqual([1, 0]);
    for (const place of [
      "#task-login .title",
      "#task-login .d2h-ins",
      "#task-login",
      "#task-login .fold:has(> summary:has-text('Notes'))",
      ".entry pre",
    ])
      expect(await textOf(place), place).toContain(MARKUP);
    expect(await textOf(".entry")).toMatch(/payments.txt:FIXME.*receipts, refunds.*mu task open payments/s);
    expect(await page.locator(".box:visible").count()).toBe(6);
    expect(await textOf("#task-payments .fold pre")).toContain("payments.txt:FIXME");
    expect(await textOf("#task-logout .said.prompt")).toContain("RUN: echo out");
    for (const kind of ["agents", "review", "gate_failed"])
      expect(await page.locator(`.bar.${kind}`).count(), kind).toBeGreaterThan(0);

    await page.selectOption("select", "blocked");
    expect(await shownTasks()).toEqual(["receipts", "refunds"]);
    await page.fill("input", "FUND");
    expect(await shownTasks()).toEqual(["refunds"]);
    await page.click('.box.landed[href="#task-login"]');
    await page.locator("#task-login .d2h-ins").waitFor();

    const light = await background();
    await page.emulateMedia({ colorScheme: "dark" });
    await expect.poll(background).not.toBe(light);
    await page.setViewportSize({ width: 360, height: 700 });
    await page.evaluate(() => {
      for (const each of document.querySelectorAll("details")) each.open = true;
    });
    await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);

    // With many tasks, each one's diff and notes become markup only when it is opened.
    const more = Array.from({ length: 100 }, (_, index) => ({ id: `t${index}`, title: "More" }));
    await crew.mu(["task", "import", crew.write("../more.json", JSON.stringify(more))]);
    await crew.mu("report --html ../report.html");
    await page.goto("about:blank");
    await page.goto(url);
    expect(await page.locator(".d2h-ins").count()).toBe(0);
    await page.click("#task-login > summary");
    expect(await textOf("#task-login .d2h-ins")).toBe(MARKUP);
    expect([await page.locator("script").count(), await page.locator("img").count()]).toEqual([1, 0]);
    expect([[...new Set(requests)], complaints]).toEqual([[url], []]);
  },
);
