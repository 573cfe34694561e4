import { Hosts } from "../../test/support/hosts/hosts.mjs";
import installOpenSsh from "../../test/support/install-openssh.mjs";
import { measureCosts } from "../hosts/costs.mjs";
import { measureSlowGate } from "../hosts/slow-gate.mjs";
import { measureVerbs } from "../hosts/verbs.mjs";

export default async function* (sandbox) {
  installOpenSsh();
  const hosts = new Hosts();
  hosts.offerTo(sandbox.env);
  try {
    yield* measureVerbs(sandbox, hosts);
    yield* measureCosts(sandbox, hosts);
    yield* measureSlowGate(sandbox, hosts);
  } finally {
    await hosts.dispose();
  }
}
