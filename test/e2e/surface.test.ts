// Programs are written against all of this. A list here may grow, and may never lose or rename an item.
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { build, evaluate, folder, installed, PACKAGE, project, ROOT, read, run, write } from "../support/project.js";

const words = (text) => text.trim().split(/\s+/).sort();

test.for([
  [
    "zassets",
    "index",
    `FileSystem LocalFS MemoryFS Public PublicFS Store fileServer filter handler loadTemplates mount publicApp publicBase publicImage publicIntegrity
    publicName publicRegister publicRetain publicSite publicTag publicUnregister readTrailer setBodyCacheSize setPublicPrefix union withModTime`,
    "App Asset AssetLike ByteRange FileServerOptions FileSystemLike Handler LocalOptions SiteOptions TagAttributes Trailer",
  ],
  [
    "zassets/compile",
    "compile/index",
    "Compiler cssRefiner defineConfig generate htmlRefiner imageRefiner publish renderModule sassRefiner scriptRefiner stuff svgRefiner",
    "CompilerOptions Config Finding GenerateOptions ModuleData PublishOptions Published Refiner RefinerContext RefinerFile StuffOptions Summary Warning",
  ],
  ["zassets/dev", "compile/dev/index", "liveReload watch", "LivePack WatchOptions"],
  ["zassets/wio", "src/wio/index", "createProgram isExecutable lookupExecutables", "Program ProgramOptions"],
])("the exports of %s", ([entry, file, values, types]) => {
  expect(words(evaluate(project(), `console.log(...Object.keys(await import("${entry}")))`))).toEqual(words(values));
  const declared = [
    ...read(PACKAGE, `dist/types/${file}.d.ts`)
      .toString()
      .matchAll(/\{(.*?)\}/gs),
  ].map(([, names]) => names.replace(/,|\btype\b/g, " "));
  expect(words(declared.join(" "))).toEqual(words(`${values} ${types}`));
});

test("the exports of zassets/vite", () => {
  const code = `const vite = await import("zassets/vite");
    console.log(...Object.keys(vite), vite.default({ output: "p.zip" }).name)`;
  expect(evaluate(project(), code)).toBe("default zassets");
  const declared = String(read(PACKAGE, "dist/types/compile/vite/index.d.ts")).match(
    /(?<=^export .*?)\w+(?= =| \{|\()/gm,
  );
  expect(declared).toEqual(["ViteOptions", "VitePlugin", "zassets"]);
});

const COMPILING = `-i --ignore -x --omit --dotfiles --root --keep-paths -r --refine -d --debug --entry --format --target --include --sourcemap
  --image-size --image-quality --strict -s --sum --mtime --no-brotli --no-cache --cache-dir --jobs
  --define --no-postcss --by-path --verbatim --views --prebuilt --immutable --base --responsive --integrity --deltas --previous`;
const MESSAGES = "-l --log --json --quiet";

test.for([
  [
    "",
    `${COMPILING} ${MESSAGES} -e --embed -o --output -v --var -p --package --public -c --comment -t --tag --data --standalone --template --source
    --config --only --watch --check -m --digest --report --version --help-all`,
  ],
  ["serve", `${COMPILING} --port --host --watch --spa --retain --allow-host --config --only --proxy`],
  ["dev", `${COMPILING} --config --only`],
  ["init", ""],
  ["publish", `${MESSAGES} --to --site --prefix --endpoint --keep --folders --dry-run`],
  ["ls", "--json"],
  ["id", "--json"],
  ["cat", ""],
  ["extract", ""],
  ["verify", "--strict --previous"],
  ["stuff", `${COMPILING} ${MESSAGES} --in --out --trailer`],
  ["unstuff", "--in --out"],
  ["exe", `${COMPILING} ${MESSAGES} --out --node --carry --external`],
  ["wio init", ""],
  ["wio generate", MESSAGES],
  ["wio build", `${MESSAGES} --node`],
])("the flags of zassets %s, each of which the manual has", ([command, flags]) => {
  const help = build(ROOT, command ? `${command} --help` : "--help-all").stdout;
  const listed = help
    .match(/^ {2}(?:-\w, )?--[\w-]+/gm)
    .join(" ")
    .replaceAll(",", "");
  expect(words(listed)).toEqual(words(`${flags} -h --help`));
  const manual = readdirSync(join(ROOT, "docs/reference"))
    .map((page) => read(ROOT, "docs/reference", page))
    .join();
  expect(words(listed).filter((flag) => !new RegExp(`(?<![\\w-])${flag}(?![\\w-])`).test(manual))).toEqual([]);
});

test("the runtime loads no other package, and starts nothing", () => {
  const code = `import { createHook } from "node:async_hooks"; import { createRequire } from "node:module";
    const started = []; createHook({ init: (_, type) => started.push(type) }).enable();
    createRequire(process.cwd() + "/")("zassets");
    console.log(JSON.stringify(started.filter((type) => type !== "PROMISE")));`;
  expect(evaluate(project(), code)).toBe("[]");
  const imports = ["index.js", "runtime.js"].flatMap((file) =>
    read(PACKAGE, "dist", file)
      .toString()
      .match(/(?<=\bfrom\s*")[\w:./@-]+(?=")/g),
  );
  expect(new Set(imports.filter((name) => !name.startsWith("node:")))).toEqual(new Set(["./runtime.js"]));
});

test.for([
  ["compile/base/compare.ts", 'import type { Node } from "../link/node.js";', "noRestrictedImports"],
  ["compile/hazards/text/active-svg.ts", 'await import("../../refine/refine.js");', "noRestrictedImports"],
  ["compile/emit/emit.ts", 'import type { OpenBuild } from "../stages.js";', "noRestrictedImports"],
  ["src/paths.ts", 'import "../public/tag.js";', "noRestrictedImports"],
  ["compile/base/file.ts", 'import type { isScript } from "./file-kinds.js";', "noImportCycles"],
])("the linter refuses %s with %s", ([path, line, rule]) => {
  const dir = folder({ ".gitignore": "" });
  for (const name of ["biome.json", "src", "public", "compile"])
    cpSync(join(ROOT, name), join(dir, name), { recursive: true });
  write(dir, { [path]: `${line}\n${read(dir, path)}` });
  const { status, stderr } = run(installed(".bin/biome"), ["lint", "--vcs-enabled=false", path], dir);
  expect([status, stderr]).toEqual([1, expect.stringContaining(rule)]);
});
