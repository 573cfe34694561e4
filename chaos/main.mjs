// Usage: npm run chaos -- --seed N [--count N] [--jobs N] [--vcs git|jj] [--sandbox] [--hosts] [--sabotage].
// It exits 1 when a promise is broken.
import { execFile } from "node:child_process";
import { join } from "node:path";
import { parseArgs } from "node:util";
import installBubblewrap from "../test/support/install-bubblewrap.mjs";
import installJj from "../test/support/install-jj.mjs";
import installOpenSsh from "../test/support/install-openssh.mjs";
import { canIsolate, ISOLATED } from "./isolate.mjs";

const number = (fallback) => ({ type: "string", default: fallback });
const { values } = parseArgs({
  options: {
    seed: number("1"),
    count: number("1"),
    jobs: number("1"),
    vcs: { type: "string" },
    sandbox: { type: "boolean" },
    hosts: { type: "boolean" },
    sabotage: { type: "boolean" },
  },
});
const [first, count, jobs] = [values.seed, values.count, values.jobs].map(Number);
if (![first, count, jobs].every((each) => Number.isInteger(each) && each > 0)) {
  console.error("--seed, --count and --jobs each take a whole number above 0");
  process.exit(2);
}
if (![undefined, "git", "jj"].includes(values.vcs)) {
  console.error("--vcs takes git or jj");
  process.exit(2);
}
if (!canIsolate()) {
  console.error("Each seed runs in Linux namespaces of its own, which cannot be made here: use a virtual machine.");
  process.exit(2);
}

const vcsOf = (seed) => values.vcs ?? (seed % 3 === 0 ? "jj" : "git");

function play(seed) {
  const args = [
    process.execPath,
    join(import.meta.dirname, "seed.mjs"),
    seed,
    vcsOf(seed),
    ...["sandbox", "hosts", "sabotage"].filter((flag) => values[flag]),
  ];
  return new Promise((done) => {
    execFile("unshare", [...ISOLATED, ...args], (error, stdout, stderr) => {
      console.log(`seed ${seed}, ${vcsOf(seed)}: ${(stdout + stderr).trimEnd()}`);
      done(!error);
    });
  });
}

const seeds = Array.from({ length: count }, (_, index) => String(first + index));
if (seeds.some((seed) => vcsOf(seed) === "jj")) {
  installJj();
  if (process.env.MU_TEST_WITHOUT_JJ) {
    console.error("These seeds need jj. To play them without it, add --vcs git");
    process.exit(2);
  }
}
if (values.sandbox) installBubblewrap();
if (values.sandbox && process.env.MU_TEST_WITHOUT_SANDBOX) {
  console.error("--sandbox needs bubblewrap");
  process.exit(2);
}
if (values.hosts) installOpenSsh();
if (values.hosts && process.env.MU_TEST_WITHOUT_HOSTS) {
  console.error("--hosts needs OpenSSH's server");
  process.exit(2);
}
let passed = 0;
await Promise.all(
  Array.from({ length: jobs }, async () => {
    while (seeds.length > 0) if (await play(seeds.shift())) passed++;
  }),
);
console.log(`${passed} of ${count} seeds kept every promise`);
process.exitCode = passed === count ? 0 : 1;
