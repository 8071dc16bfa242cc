import { fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "vitest";
import { afterFile } from "./after-file.js";
import { installed, ROOT, run } from "./project.js";
import { registered } from "./public.js";

/** The folders in node_modules of each Vite that the plugin supports. */
export const VITES = ["vite", "vite7"];

const ENV = { NODE_ENV: "production" };
const entryOf = (vite) => pathToFileURL(installed(`${vite}/dist/node/index.js`)).href;
const processes = new Map();

function startVite(vite) {
  const options = { env: { ...process.env, ...ENV }, execArgv: [] };
  const child = fork(join(ROOT, "test/support/vite-process.js"), [entryOf(vite)], options);
  const exited = once(child, "exit");
  afterFile(() => {
    processes.delete(vite);
    child.kill("SIGKILL");
    return exited;
  });
  return { child, ended: exited.then(() => [{ failure: "Vite ended its process." }]) };
}

/** Builds a project in a process that serves the whole test file, since Vite takes longer to load than to build. */
export async function viteBuild(dir, config = {}, vite = "vite") {
  if (!processes.has(vite)) processes.set(vite, startVite(vite));
  const { child, ended } = processes.get(vite);
  child.send({ dir, config });
  const [{ failure }] = await Promise.race([once(child, "message"), ended]);
  if (failure !== undefined) throw new Error(failure);
}

/** Runs `vite build` itself. */
export const viteCommand = (vite, dir, ...flags) =>
  run(process.execPath, [installed(`${vite}/bin/vite.js`), "build", ...flags], dir, { env: ENV });

/** Runs a script in which `build` is Vite's. */
export const viteScript = (vite, dir, code = "await build()") =>
  run(process.execPath, ["--input-type=module", "-e", `import { build } from "${entryOf(vite)}"; ${code}`], dir, {
    env: ENV,
  });

/** Expects a program to have succeeded. */
export const expectSuccess = ({ status, stderr }) => expect(status, stderr).toBe(0);

/** The least that Vite builds: a page, a script and a sheet. */
export const VITE_APP = {
  "index.html": '<!doctype html><script type="module" src="/main.js"></script>',
  "main.js": 'import "./main.css"; console.log("one");',
  "main.css": "p { top: 0 }",
};

/** A config with our plugin. Each part is code, in which `fail` is a function that throws. */
export const viteConfig = ({ options = "", plugins = "", rest = "" } = {}) => ({
  "vite.config.js": `import zassets from "zassets/vite";
    const fail = () => { throw new Error("it broke"); };
    export default { plugins: [zassets({ output: "p.zip", brotli: false, ${options} }), ${plugins}], ${rest} };`,
});

/** The part of a config that builds `server.js` after the client. */
export const WITH_SERVER =
  'builder: {}, environments: { ssr: { build: { outDir: "server", rollupOptions: { input: "server.js" } } } }';

/** The text of all a pack's scripts. */
export const scriptsOf = (pack) =>
  pack
    .glob("**/*.js")
    .map((path) => pack.readText(path))
    .join();

/** The paths of a pack's files that are not immutable. */
export function revalidated(pack) {
  const names = registered(pack);
  return pack.list().filter((path) => names.name("site", path) !== `/${path}`);
}
