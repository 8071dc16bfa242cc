import { readdirSync, readFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import type { Node } from "oxc-parser";
import { positionAt } from "../../compile/base/diagnostics.js";
import { isScript } from "../../compile/base/file-kinds.js";
import { DiskPaths } from "../../compile/syntax/disk-paths.js";
import { parseScript } from "../../compile/syntax/parse.js";
import { type Call, enclosing, nameOf, ownerOf, parentOf, type Tree, textOf } from "../../compile/syntax/tree.js";
import { statIfAny } from "../../src/fs/disk-content.js";
import { toSlashes } from "../../src/fs/inputs.js";
import { decodeText } from "../../src/text/encoding.js";

/** A call in the server that names a folder, or several in a loop. */
export interface FolderUse {
  readonly file: string;
  readonly line: number;
  readonly lastLine: number;
  /** From the project's root. Those that are computed, or do not exist, are left out. */
  readonly folders: readonly string[];
  /** Those that it names in full, and that do not exist. */
  readonly missing: readonly string[];
  /** The URL path that a static folder is served under. */
  readonly mount: string;
  /** What the line calls the application. */
  readonly app: string;
  /** Whether the call does nothing but name one folder, so that another can take its place. */
  readonly isPlain: boolean;
  /** Whether the call puts a handler of its own before the folder. */
  readonly isGuarded: boolean;
  /** How many other handlers its file has added before it. */
  readonly position: number;
  /** The line of the first route before it that a handler can go ahead of without passing a guard. */
  readonly earlierRoute: number | undefined;
  readonly isModule: boolean;
  /** How its file ends the path in an import of a script. Undefined if it has none. */
  readonly importEnding: string | undefined;
}

/** Where a server serves its static folders, and where it names its templates. */
export interface ServerLines {
  readonly statics: FolderUse[];
  readonly views: FolderUse[];
}

const NOT_THE_SERVER =
  /^(?:\..*|node_modules|dist|build|coverage|public|static|assets|tests?|__\w+__|.*[._](?:test|spec|gen)\.\w+)$/;
/** Where the static files of a project usually are. */
export const USUAL_FOLDERS = ["public", "static", "assets", "web"];
const DEEPEST = 4;
const LARGEST_BYTES = 256 * 1024;

/** Reads the project's code for the folders that its server uses. */
export async function findServerLines(): Promise<ServerLines> {
  const found: ServerLines = { statics: [], views: [] };
  for (const file of scriptsIn(".", 0)) {
    const code = decodeText(readFileSync(file), file) ?? "";
    const read = /static|views|nunjucks|koa[-/]|@fastify\/view/i.test(code) ? await parseScript(code, file) : undefined;
    if (!read) continue;
    const { tree } = read;
    const paths = new DiskPaths(tree, resolve(file));
    const statics = staticsIn(tree, code);
    const handlers = tree.calls("use", "all", "addHook").filter((call) => !statics.some((use) => use.call === call));
    const imported = read.parsed.module.staticImports.map(({ moduleRequest }) => moduleRequest.value);
    const ownImport = imported.find((path) => path.startsWith(".") && !path.endsWith(".json"));
    const useOf = ({ call, path, mount = "", before = 0, after = 0 }: Use): FolderUse => {
      const isList = path?.type === "ArrayExpression";
      const named = paths.of(isList ? path.elements[0] : path).flatMap(candidatesFor);
      const folders = named.filter(isFolder);
      const loop = enclosing(call, isLoop);
      // Outside a loop, several values are alternatives.
      const isRepeated = loop !== undefined;
      const route = firstRouteBefore(call, handlers, tree);
      return {
        file: toSlashes(file),
        line: positionAt(code, (loop ?? call).start).line ?? 1,
        lastLine: positionAt(code, (loop ?? call).end).line ?? 1,
        folders: isRepeated ? folders : folders.slice(0, 1),
        missing: isRepeated || folders.length === 0 ? named.filter((each) => !isFolder(each)) : [],
        mount: mount.replace(/\/?\*?$/, ""),
        app: nameOf(ownerOf(call)) ?? "app",
        isPlain: !isRepeated && before + after === 0 && !(isList && path.elements.length > 1),
        isGuarded: before > 0,
        position: handlers.filter(({ end }) => end <= call.start).length,
        earlierRoute: route && positionAt(code, route.start).line,
        isModule: read.parsed.module.hasModuleSyntax,
        importEnding: ownImport && (/\.[cm]?([jt]s)x?$/.exec(ownImport)?.[1]?.replace(/^/, ".") ?? ""),
      };
    };
    found.statics.push(...statics.map(useOf));
    found.views.push(...viewsIn(tree, code).map(useOf));
  }
  return found;
}

/** Whether a folder exists. */
export function isFolder(path: string): boolean {
  return statIfAny(path)?.isDirectory() === true;
}

/** The start of a path often comes from a module of settings, and is then looked for in the usual places. */
function candidatesFor(path: string): string[] {
  const rest = /^\*[\\/]([^*]+)$/.exec(path)?.[1];
  if (rest === undefined) return path.includes("*") ? [] : [toSlashes(relative(".", path)) || "."];
  return [...USUAL_FOLDERS, "."]
    .map((start) => toSlashes(join(start, rest)))
    .filter(isFolder)
    .slice(0, 1);
}

function isLoop(node: Node): boolean {
  return node.type === "ForOfStatement" || (node.type === "CallExpression" && nameOf(node.callee) === "forEach");
}

function* scriptsIn(folder: string, depth: number): Generator<string> {
  for (const entry of readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !NOT_THE_SERVER.test(name))) {
    const path = join(folder, entry.name);
    if (entry.isDirectory() && depth < DEEPEST) yield* scriptsIn(path, depth + 1);
    else if (entry.isFile() && isScript(path) && (statIfAny(path)?.size ?? 0) <= LARGEST_BYTES) yield path;
  }
}

interface Use {
  readonly call: Call;
  readonly path: Node | undefined;
  readonly mount?: string | undefined;
  /** How many handlers the same call adds before this one, and after it. */
  readonly before?: number;
  readonly after?: number;
}

function staticsIn(tree: Tree, code: string): Use[] {
  const names = ["static", "serveStatic", ...(code.includes("koa-static") ? ["serve", "koaStatic"] : [])];
  const middleware = tree.calls(...names).map((call): Use => {
    const parent = parentOf(call);
    const user = parent?.type === "ArrayExpression" ? parentOf(parent) : parent;
    const root = optionOf(call.arguments[0], "root");
    if (user?.type !== "CallExpression") return { call, path: root ?? call.arguments[0] };
    const mount = textOf(user.arguments[0]);
    const handlers = user.arguments
      .slice(mount === undefined ? 0 : 1)
      .flatMap((each): (Node | null)[] => (each.type === "ArrayExpression" ? each.elements : [each]));
    const before = handlers.indexOf(call);
    // Hono looks for the whole URL path under its root.
    const inner =
      root && mount && ({ ...root, type: "Literal", value: `${textOf(root)}/${mount.replace(/\*$/, "")}` } as Node);
    return { call: user, path: inner || root || call.arguments[0], mount, before, after: handlers.length - before - 1 };
  });
  const prefixOf = (call: Call): string | undefined => textOf(optionOf(call.arguments[1], "prefix"));
  return [
    ...middleware,
    ...tree.calls("useStaticAssets").map((call) => ({ call, path: call.arguments[0], mount: prefixOf(call) })),
    ...pluginsNamed(tree, /static/i).map((call) => ({
      call,
      path: optionOf(call.arguments[1], "root"),
      mount: prefixOf(call),
    })),
  ].sort((a, b) => a.call.start - b.call.start);
}

/** The first of the plain routes that come right before a call. Any other handler, and a wildcard, may be a guard. */
function firstRouteBefore(call: Call, handlers: readonly Call[], tree: Tree): Call | undefined {
  const isRoute = (each: Call): boolean => nameOf(ownerOf(each)) === nameOf(ownerOf(call)) && each.arguments.length > 1;
  const earlier = [...handlers, ...tree.calls("get", "post").filter(isRoute)]
    .filter(({ end }) => end <= call.start)
    .sort((a, b) => a.start - b.start);
  const mayGuard = (each: Call): boolean =>
    handlers.includes(each) || !/^\/[^*(]*$/.test(textOf(each.arguments[0]) ?? "");
  return earlier[earlier.findLastIndex(mayGuard) + 1];
}

function viewsIn(tree: Tree, code: string): Use[] {
  const settings = tree.calls("set").filter((call) => textOf(call.arguments[0]) === "views");
  const engines = tree.calls("configure").filter((call) => nameOf(ownerOf(call)) === "nunjucks");
  const koaViews = code.includes("koa-views") ? tree.calls("views", "koaViews") : [];
  const koaEngines = /koa[-/](?:ejs|pug|hbs|handlebars|nunjucks)/.test(code)
    ? [...tree.all("CallExpression"), ...tree.all("NewExpression")].filter(
        (call) => !/static|serve|send/i.test(nameOf(call.callee) ?? ""),
      )
    : [];
  const byOption = (call: Call): Use[] =>
    ["viewsDir", "viewPath", "root", "templates"]
      .flatMap((name) => call.arguments.flatMap((options) => optionOf(options, name) ?? []))
      .slice(0, 1)
      .map((path) => ({ call, path }));
  return [
    ...settings.map((call) => ({ call, path: call.arguments[1] })),
    ...[...tree.calls("setBaseViewsDir"), ...engines, ...koaViews].map((call) => ({ call, path: call.arguments[0] })),
    ...[...pluginsNamed(tree, /view/i), ...koaEngines].flatMap(byOption),
  ];
}

function pluginsNamed(tree: Tree, name: RegExp): Call[] {
  return tree.calls("register").filter(({ arguments: [plugin] }) => {
    const loaded =
      plugin?.type === "CallExpression"
        ? plugin.arguments[0]
        : plugin?.type === "ImportExpression"
          ? plugin.source
          : undefined;
    return name.test(textOf(loaded) ?? nameOf(plugin) ?? "");
  });
}

function optionOf(options: Node | undefined, name: string): Node | undefined {
  const property =
    options?.type === "ObjectExpression" ? options.properties.find((each) => nameOf(each) === name) : undefined;
  return property?.type === "Property" ? property.value : undefined;
}
