/** True on macOS, and where no bubblewrap could be started. */
export const LACKS_SANDBOX = Boolean(process.env.MU_TEST_WITHOUT_SANDBOX || process.env.MU_TEST_AS_MACOS);
