// Loaded before a measured program, to print the most memory that it held, in kilobytes.
const { existsSync, readFileSync, writeSync } = require("node:fs");

process.on("exit", () => {
  // On Linux maxRSS starts from the parent's, and this does not.
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  const kibibytes = Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
  writeSync(2, `peak ${Math.round(kibibytes * 1.024)}\n`);
});
