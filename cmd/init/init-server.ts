import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import ignore from "ignore";
import { usageError } from "../../compile/options/check.js";
import { writeAtomically } from "../../src/io/atomic-file.js";
import { output } from "../terminal.js";
import { type Choice, chooseInputs, isOfPackage, isOwn } from "./choose-inputs.js";
import { type FolderUse, findServerLines, isFolder, USUAL_FOLDERS } from "./find-server.js";

const CONFIG = "zassets.config.json";

/** How each framework takes the middleware, and is told of the templates. */
const FRAMEWORKS = {
  "@nestjs/core": { use: "app.use(site);", views: "app.setBaseViewsDir(site.views);" },
  fastify: { use: "app.register(site.plugin);", views: undefined },
  koa: { use: "app.use(site.koa);", views: undefined },
  hono: { use: "app.use(site.hono);", views: undefined },
  express: { use: "app.use(site);", views: 'app.set("views", site.views);' },
};

type Framework = (typeof FRAMEWORKS)[keyof typeof FRAMEWORKS];

/** What `init` knows of the project. */
export interface ProjectFacts {
  readonly packages: ReadonlySet<string>;
  readonly isModule: boolean;
  readonly scripts: Readonly<Record<string, unknown>>;
}

/** Writes the config of a server project, and prints the lines to change. False where it is no such project. */
export async function initServer({ packages, isModule, scripts }: ProjectFacts): Promise<boolean> {
  const framework = Object.entries(FRAMEWORKS).find(([name]) => packages.has(name))?.[1];
  if (!framework) return false;
  const lines = await findServerLines();
  const choice = chooseInputs(lines.statics);
  const [first] = [...choice.taken, ...lines.statics, ...lines.views];
  const home = posix.dirname(first?.file ?? ".");
  const viewFolders = viewFoldersOf(lines.views, home);
  // With one folder of several, the build would take the code in the others for absent.
  const views = viewFolders.length === 1 ? viewFolders[0] : undefined;
  const isLeft = (name: string): boolean => choice.left.some(({ folder }) => folder === name);
  const guessed = USUAL_FOLDERS.filter((name) => isFolder(name) && !isLeft(name)).slice(0, 1);
  const inputs = choice.inputs.length > 0 ? choice.inputs : guessed;
  if (viewFolders.length > 0 && scripts.build && lines.statics[0]) refuseUnbuilt(lines.statics[0], inputs);
  if (inputs.length === 0) return false;

  const isTypeScript = first ? /\.[cm]?tsx?$/.test(first.file) : existsSync("tsconfig.json");
  const imports = isTypeScript || (first?.isModule ?? isModule);
  const name = isTypeScript ? "site.gen.ts" : imports ? "site.gen.mjs" : "site.gen.cjs";
  // Beside the code that imports it, a module is inside whatever tsc compiles.
  const module = posix.join(home, name);
  const hasUploads = inputs.some((input) => isFolder(`${input.split(":")[0]}/uploads`));
  writeConfig({ inputs, ...(hasUploads && { omit: "uploads" }), views, refine: true, embed: true, output: module });

  const viewsLine = views ? (lines.views.find(({ folders }) => folders[0] === views) ?? lines.views[0]) : undefined;
  const files = new Set([first, ...choice.taken, viewsLine].flatMap((use) => use?.file ?? []));
  for (const file of files.size > 0 ? files : [undefined]) {
    const path = posix.relative(posix.dirname(file ?? "."), module).replace(/^(?!\.)/, "./");
    const specifier = path.replace(/\.ts$/, first?.importEnding ?? ".js");
    change(`In ${file ?? "the server"}, add at the top:`, ...openingOf(specifier, imports));
  }
  printStatics(choice, framework);
  if (views) printViews(viewsLine, framework);
  if (viewFolders.length > 1)
    output(`The templates stay on disk, since "views" takes one folder: ${viewFolders.join(", ")}.\n\n`);
  if (choice.inputs.length === 0)
    output(`Check "inputs": ${inputs} is a guess, and every file in it will be served.\n\n`);
  if (hasUploads) output("The folder uploads is left out. Keep a static handler for it, after the new line.\n\n");
  const built = scripts.build ? builtAmong(inputs) : [];
  if (built.length > 0)
    output(
      `Your own build writes ${built.join(", ")}, so run zassets after it. If the names there hold a hash already, see\n"A server that has a bundler" in docs/reference/servers.md of the package.\n\n`,
    );
  const develop = `npx zassets dev -- ${developCommand(scripts)}`;
  change(
    `Add ${name} to .gitignore. Then:`,
    `${develop}   develop`,
    `${"npx zassets".padEnd(develop.length)}   build ${module}, before you ship`,
  );
  return true;
}

function viewFoldersOf(uses: readonly FolderUse[], home: string): string[] {
  const named = new Set(uses.flatMap(({ folders }) => folders).filter((each) => each !== "." && !isOfPackage(each)));
  const usual = [posix.join(home, "views"), "views", "src/views", "server/views", "templates"];
  return named.size > 0 ? [...named] : usual.filter(isFolder).slice(0, 1);
}

/** Before the project's own build has run, a folder with a usual name holds its sources. */
function refuseUnbuilt(use: FolderUse, inputs: readonly string[]): void {
  const missing = use.missing.find(isOwn);
  if (missing || inputs.length === 0)
    throw usageError(
      `${placeOf(use)}: ${missing ?? "the folder that it serves"} was not found. Run npm run build, and then zassets init again.`,
    );
}

/** The project's folders that Git ignores. */
function builtAmong(inputs: readonly string[]): string[] {
  const ignored = ignore().add(existsSync(".gitignore") ? readFileSync(".gitignore", "utf8") : "");
  return inputs.map((input) => input.replace(/:.*/, "")).filter((path) => isOwn(path) && ignored.ignores(`${path}/`));
}

function openingOf(specifier: string, imports: boolean): string[] {
  return imports
    ? [
        'import { publicApp } from "zassets";',
        `import { Assets } from "${specifier}";`,
        "const site = publicApp(Assets);",
      ]
    : [`const site = require("zassets").publicApp(require("${specifier}").Assets);`];
}

function printStatics({ taken, left }: Choice, framework: Framework): void {
  if (taken.length === 0) change("Put this before the routes:", framework.use);
  for (const file of new Set(taken.map((use) => use.file))) {
    const uses = taken.filter((use) => use.file === file);
    const [first] = uses as [FolderUse];
    const replaced = uses.filter(({ isPlain }) => isPlain).map(placeOf);
    const code = framework.use.replace(/^app\b/, first.app);
    // Only the pages of later handlers get public names.
    const place = first.earlierRoute === undefined ? undefined : `${file}:${first.earlierRoute}`;
    if (place)
      change(`${first.isPlain ? `Remove ${replaced.join(", ")}. ` : ""}Before the routes, at ${place}, put:`, code);
    else if (first.isPlain) change(`Replace ${replaced.join(", ")} with:`, code);
    else change(`Keep ${placeOf(first)}, and put this before it:`, code);
  }
  for (const { use, folder, reason } of left)
    output(`Leave ${placeOf(use)} as it is: ${folder ?? "its folder"} ${reason}.\n`);
  if (left.length > 0)
    output('To pack a folder or a file all the same, add it to "inputs", as in "vendor:/vendor".\n\n');
}

function printViews(use: FolderUse | undefined, { views }: Framework): void {
  if (views && !use) change("Name the templates' folder with:", views);
  else if (views && use?.isPlain && use.app !== "nunjucks")
    change(`Name the templates' folder at ${placeOf(use)} with:`, views.replace(/^app\b/, use.app));
  else change(`${use ? `At ${placeOf(use)}, replace` : "Replace"} the path of your own templates with:`, "site.views");
}

function developCommand(scripts: ProjectFacts["scripts"]): string {
  const name = ["dev", "start:dev", "start-dev", "devstart"].find((each) => scripts[each]) ?? "start";
  const command = scripts[name];
  const needsNoShell = typeof command === "string" && /^[\w ./:=@-]+$/.test(command) && !/^\w+=/.test(command);
  return needsNoShell ? command : name === "start" ? "npm start" : `npm run ${name}`;
}

function change(instruction: string, ...lines: string[]): void {
  output(`${instruction}\n\n${lines.map((line) => `  ${line}\n`).join("")}\n`);
}

function placeOf({ file, line, lastLine }: FolderUse): string {
  return `${file}:${line}${lastLine > line ? `-${lastLine}` : ""}`;
}

function writeConfig(site: object): void {
  const existing = readdirSync(".").find((name) => name.startsWith("zassets.config."));
  if (!existing) writeAtomically(CONFIG, [`${JSON.stringify({ packs: { site } }, null, 2)}\n`]);
  output(existing ? `${existing} exists, and is left as it is.\n\n` : `Wrote ${CONFIG}.\n\n`);
}
