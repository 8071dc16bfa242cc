// Installs the dependencies if they are missing or out of date, and builds. `npm start` and `npm test` begin here.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const read = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : undefined);
const { dependencies, devDependencies } = read("package.json");
const locked = read("package-lock.json")?.packages ?? {};
const isInstalled = (name) => {
  const version = read(`node_modules/${name}/package.json`)?.version;
  return version !== undefined && version === (locked[`node_modules/${name}`]?.version ?? version);
};

if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  // Without scripts, or npm would run this one again. Its output goes to standard error, as `npm pack` needs.
  const command = "npm ci --ignore-scripts --include=dev --no-audit --no-fund --no-global --no-dry-run";
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}
await import("./build.js");
