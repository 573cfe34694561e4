// Loaded before mu, this sends it down the code path of macOS. With MU_TEST_NO_PS, ps is refused as it is under Seatbelt.
const processes = require("node:child_process");

Object.defineProperty(process, "platform", { value: "darwin" });
const { spawnSync } = processes;
if (process.env.MU_TEST_NO_PS)
  processes.spawnSync = (program, ...rest) => spawnSync(program === "ps" ? "/dev/null" : program, ...rest);
