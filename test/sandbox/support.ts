/** True on macOS, and where no bubblewrap could be started. */
export const LACKS_SANDBOX = Boolean(process.env.MU_TEST_WITHOUT_SANDBOX || process.env.MU_TEST_AS_MACOS);

export const ON = ["--sandbox", "on"];

export const asAgent = (name, cwd) => ({ cwd, env: { MU_AGENT_NAME: name } });
