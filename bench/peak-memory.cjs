// Preloaded into the runs that measure memory, which are not timed.
process.on("exit", () => require("node:fs").writeFileSync(process.env.PEAK_FILE, `${process.resourceUsage().maxRSS}`));
