// Usage: node scripts/report-picture.mjs [--all FOLDER]
// Runs a made-up plan on scripted agents, and writes docs/report.png. --all also keeps the page in a folder, with whole
// screenshots of it at two widths, in light and dark.
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { MU, Sandbox } from "../bench/sandbox.mjs";
import { launchChromium } from "./chromium.mjs";

const { values: options } = parseArgs({ options: { all: { type: "string" } } });

const CART = "export function total(items) {\n  return items.reduce((sum, item) => sum + item.price, 0);\n}\n";
const GATE = `sleep 1
[ -e refunds.js ] || { echo '14 tests passed'; exit; }
echo 'FAIL refunds.test.js > a partial refund keeps the shipping fee'
echo 'AssertionError: expected 1500 to be 1995'
exit 1
`;
const writes = (name, seconds) => `sleep ${seconds}; echo 'export const ${name} = {};' > ${name}.js`;
const TASKS = [
  ["schema", "Design the schema", writes("schema", 2)],
  ["catalog", "List the products", writes("catalog", 3), "schema"],
  [
    "cart",
    "Count quantities",
    "sleep 2; sed -i.old 's/item.price/item.price * item.quantity/' cart.js; rm *.old",
    "schema",
  ],
  ["checkout", "Take payments", writes("checkout", 3), "cart", "catalog"],
  ["refunds", "Refund an order", writes("refunds", 2), "cart"],
  ["receipts", "Email receipts", writes("receipts", 2), "checkout", "refunds"],
  ["release", "Release the shop", "true", "receipts"],
  ["audit", "Audit the licences", "sleep 3"],
  ["handbook", "Write the handbook", writes("handbook", 5)],
].map(([id, title, script, ...blockedBy]) => ({ id, title, description: `RUN: ${script}`, blockedBy }));

function runPlan(sandbox) {
  writeFileSync(join(sandbox.project, "cart.js"), CART);
  writeFileSync(join(sandbox.project, "test.sh"), GATE);
  writeFileSync(join(sandbox.root, "plan.json"), JSON.stringify(TASKS));
  sandbox.makeRepository();
  sandbox.run("git", ["branch", "-M", "main"]);
  const command = `'${process.execPath}' '${join(MU, "..", "scripted-agent.cjs")}'`;
  try {
    sandbox.mu("run", "../plan.json", "-w", "shop", "--gate", "sh test.sh", "--attempts", "2", "--command", command);
  } catch (error) {
    // One task is meant to be left to a person.
    if (error.status !== 7) throw error;
  }
}

const sandbox = new Sandbox();
const browser = await launchChromium();
try {
  runPlan(sandbox);
  const { path } = sandbox.mu("report", "--html", resolve(options.all ?? sandbox.root, "report.html"));
  const page = await browser.newPage({ viewport: { width: 1100, height: 800 } });
  await page.goto(pathToFileURL(path).href);
  const { y: height } = await page.locator("#tasks").boundingBox();
  const picture = join(import.meta.dirname, "..", "docs", "report.png");
  await page.screenshot({ path: picture, fullPage: true, clip: { x: 0, y: 0, width: 1100, height: height - 8 } });
  console.log(`Wrote ${picture}`);
  await page.evaluate(() => {
    for (const each of document.querySelectorAll("#task-cart, #task-cart details, #task-refunds")) each.open = true;
  });
  for (const width of options.all ? [1200, 390] : [])
    for (const colorScheme of ["light", "dark"]) {
      await page.setViewportSize({ width, height: 800 });
      await page.emulateMedia({ colorScheme });
      await page.screenshot({ path: join(options.all, `${width}-${colorScheme}.png`), fullPage: true });
    }
} finally {
  await browser.close();
  sandbox.dispose();
}
