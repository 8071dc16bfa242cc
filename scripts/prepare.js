// Installs what is missing, and builds. With --all that includes the packages of the tests, which are most of them.
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** The compiler, its types, and what the build bundles in. */
const FOR_BUILDING = /^(?:typescript|commander|mime|picomatch|resolve\.exports|@types\/.*|@aws-sdk\/client-s3)$/;
const STAGING = ".installing";

const read = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : undefined);
const { dependencies, optionalDependencies, devDependencies } = read("package.json");
const locked = read("package-lock.json")?.packages ?? {};
const wantsAll = process.argv.includes("--all");
const tools = Object.fromEntries(
  Object.entries(devDependencies).filter(([name]) => wantsAll || FOR_BUILDING.test(name)),
);

function isInstalled(name) {
  const version = read(`node_modules/${name}/package.json`)?.version;
  return version !== undefined && version === (locked[`node_modules/${name}`]?.version ?? version);
}

function npm(command, cwd) {
  const flags = "--ignore-scripts --include=dev --no-audit --no-fund --no-global --no-dry-run --loglevel=notice";
  const { status } = spawnSync(`npm ${command} ${flags} --prefix .`, { cwd, shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

/** npm cannot install some of the development packages, so it is given a manifest with only those, and the same lock. */
function installForBuilding() {
  rmSync(STAGING, { recursive: true, force: true });
  mkdirSync(STAGING);
  writeFileSync(
    `${STAGING}/package.json`,
    JSON.stringify({ dependencies, optionalDependencies, devDependencies: tools }),
  );
  if (existsSync("package-lock.json")) copyFileSync("package-lock.json", `${STAGING}/package-lock.json`);
  npm("install", STAGING);
  renameSync(`${STAGING}/node_modules`, "node_modules");
  rmSync(STAGING, { recursive: true });
}

if (!Object.keys({ ...dependencies, ...tools }).every(isInstalled)) {
  const isPartial = !wantsAll && !existsSync("node_modules");
  console.error(`Installing ${isPartial ? "the packages that the build needs" : "all packages"}…`);
  if (isPartial) installForBuilding();
  else npm("ci", ".");
  console.error("Building zassets…");
}
await import("./build.js");
