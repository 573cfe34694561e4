import { test as base, Crew } from "../support/crew";
import { Hosts } from "../support/hosts/hosts.mjs";

/** True on macOS, and where no namespaces or no sshd can be had. */
export const LACKS_HOSTS = Boolean(process.env.MU_TEST_WITHOUT_HOSTS);

export const test = base.extend({
  hosts: async ({ skip }, use) => {
    skip(LACKS_HOSTS);
    const hosts = new Hosts();
    await use(hosts);
    await hosts.dispose();
  },
  // The crew ends first, so that nothing is left to start a keeper.
  bare: async ({ parentFolder, hosts }, use) => {
    const crew = new Crew(parentFolder);
    hosts.offerTo(crew.env);
    await use(crew);
    await crew.dispose();
  },
});
