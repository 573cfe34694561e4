import { existsSync } from "node:fs";
import { expect } from "vitest";
import { LOG_IN_PATH } from "../support/hosts/system.mjs";
import { test } from "./support";

const EXPORTS = `echo Welcome; export PATH=${LOG_IN_PATH} MODEL_KEY=key`;
const FOR_FISH = `echo Welcome; if status is-login; set -gx PATH ${LOG_IN_PATH}; set -gx MODEL_KEY key; end`;
const startingAnother = (line) => ({ ".profile": ". ~/.bashrc", ".bashrc": `case $- in *i*) ${line} ;; esac` });

/** The log-in shell, the program that it needs, and the start-up files. */
const HOMES = {
  zsh: ["/usr/bin/zsh", "zsh", { ".zshrc": EXPORTS }],
  fish: ["/usr/bin/fish", "fish", { ".config/fish/config.fish": FOR_FISH }],
  tcsh: ["/usr/bin/tcsh", "tcsh", { ".login": `setenv PATH ${LOG_IN_PATH}\nsetenv MODEL_KEY key` }],
  "a bash that becomes zsh": ["/bin/bash", "zsh", { ...startingAnother("exec zsh"), ".zshrc": EXPORTS }],
  "a bash that becomes fish": ["/bin/bash", "fish", startingAnother(`${EXPORTS}; exec fish`)],
};

test.for(Object.keys(HOMES))("a host's Node and variables are found in %s", async (name, { crew, hosts, skip }) => {
  const [shell, needed, files] = HOMES[name];
  // CI installs them all.
  skip(!process.env.CI && !existsSync(`/usr/bin/${needed}`));
  const big = await hosts.start("big", { shell });
  for (const [path, text] of Object.entries(files)) big.write(path, `${text}\n`);

  await crew.spawn("far", "--host", "big", "--command", "scripted-agent");
  await crew.mu(["agent", "ask", "far", 'RUN: echo "$MODEL_KEY" > ~/seen']);

  expect(big.read("seen")).toBe("key\n");
});
