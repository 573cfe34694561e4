import { SCRIPTED, writePlan } from "../support/plans";

export const MARKUP = '</noscript><script>document.title = "run"</script><img src="pixel.png"> [a](b) `c`';

/** Runs a plan that ends with two reviewed and landed tasks, an empty, a failed and two blocked ones, and no agent. */
export async function runMixedPlan(crew) {
  crew.write("../markup", `${MARKUP}\n`);
  const plan = writePlan(crew, {
    login: [`cp ${crew.root}/markup login.txt`, { title: `Log in ${MARKUP}` }],
    logout: ["echo out > logout.txt"],
    audit: ["true"],
    payments: [`(echo FIXME; cat ${crew.root}/markup) > payments.txt`],
    receipts: ["true", { blockedBy: ["payments"] }],
    refunds: ["true", { blockedBy: ["receipts"] }],
  });
  const gate = "! grep -rs -A1 FIXME payments.txt -H";
  const flags = ["--gate", gate, "--reviewer", "read-only", "--attempts", "1", "-n", "1"];
  return crew.run(["run", plan, "--command", SCRIPTED, ...flags]);
}
