import { basename, dirname, join, resolve } from "node:path";
import { pathInside } from "../../../src/fs/inputs.js";
import type { Disk } from "../../base/disk.js";
import { nearestPackageFolder } from "../../base/package-folder.js";
import { declaredBy } from "../../collect/package-files.js";
import { Tsconfigs } from "../../collect/tsconfig.js";
import { isUrlLike } from "../../references/script.js";
import type { BuildContext } from "../build-context.js";
import { noteScan } from "./note-scan.js";
import { findPackage, loadPackage } from "./project-packages.js";

interface Source {
  base: string;
  pattern: string;
  negated: boolean;
}

/** What is used of @tailwindcss/node. */
interface Engine {
  compile(
    css: string,
    options: {
      base: string;
      shouldRewriteUrls: boolean;
      onDependency(path: string): void;
      customCssResolver(id: string, base: string): Promise<string | undefined>;
    },
  ): Promise<{
    root: "none" | Omit<Source, "negated"> | null;
    sources?: Source[];
    features: number;
    build(candidates: string[]): string;
  }>;
  optimize?(css: string): { code: string } | string;
  Features: { Utilities: number };
}

/** What is used of @tailwindcss/oxide. */
interface Oxide {
  Scanner: new (options: { sources: Source[] }) => { scan(): string[]; files: string[] };
}

const CARRIERS = ["@tailwindcss/vite", "@tailwindcss/cli", "@tailwindcss/postcss"];

/** Compiles a sheet with the project's Tailwind 4. Undefined where the project has none. */
export async function compileTailwind(css: string, build: BuildContext): Promise<string | undefined> {
  const { disk, origin, cwd } = build;
  const base = disk.isVirtual(origin) ? cwd : dirname(origin);
  const [engineFolder, oxideFolder] = ["node", "oxide"].map((name) =>
    findPackage(`@tailwindcss/${name}`, [base, cwd], disk, CARRIERS),
  );
  if (!engineFolder || !oxideFolder || hasTailwind3([base, cwd], disk)) return undefined;

  const started = Date.now();
  const engine = loadPackage<Engine>("@tailwindcss/node", engineFolder);
  const compiler = await engine.compile(css, {
    base,
    shouldRewriteUrls: true,
    onDependency: (path) => disk.noteRead(path, started),
    customCssResolver: async (id, from) => {
      // Under pnpm, a project that has only a carrier cannot see Tailwind's own sheets.
      const own = /^tailwindcss(?:\/|$)/.test(id)
        ? [from, engineFolder].flatMap((folder) => declaredBy(id, folder, ["style"], disk))
        : [];
      const aliased = isUrlLike(id) ? [] : new Tsconfigs(disk).aliasesFor(id, join(from, "sheet.ts"));
      return [...own, ...aliased].find((path) => disk.kind(path) === "file");
    },
  });

  let candidates: string[] = [];
  if (compiler.features & engine.Features.Utilities) {
    const home = pathInside(cwd, base) === undefined ? (nearestPackageFolder(base) ?? base) : cwd;
    const root =
      compiler.root === "none" ? [] : [{ ...(compiler.root ?? { base: home, pattern: "**/*" }), negated: false }];
    candidates = scan([...root, ...(compiler.sources ?? [])], loadPackage("@tailwindcss/oxide", oxideFolder), build);
  }
  const compiled = compiler.build(candidates);
  // This flattens nested rules, for the browsers that Tailwind supports.
  const flat = engine.optimize?.(compiled) ?? compiled;
  return typeof flat === "string" ? flat : flat.code;
}

/** Whether the project's own Tailwind is one that runs in PostCSS. */
export function hasTailwind3(from: readonly string[], disk: Disk): boolean {
  const folder = findPackage("tailwindcss", from, disk);
  return folder !== undefined && /"version":\s*"[0-3]\./.test(String(disk.read(join(folder, "package.json"))));
}

/** Finds the words that may be classes. A build's own outputs hold the classes of the last build, so they are left out. */
function scan(sources: Source[], oxide: Oxide, build: BuildContext): string[] {
  const started = Date.now();
  const excluded = build.outputs.map((path) => ({
    base: dirname(path),
    pattern: basename(path).replace(/[*?[\]{}]/g, "\\$&"),
    negated: true,
  }));
  const scanner = new oxide.Scanner({ sources: [...sources, ...excluded] });
  const candidates = scanner.scan();
  const roots = sources
    .filter(({ negated }) => !negated)
    .map(({ base, pattern }) => resolve(base, pattern.replace(/[^/]*[*?{[].*/, "")));
  noteScan(
    roots,
    scanner.files.map((path) => resolve(path)),
    started,
    build,
  );
  return candidates;
}
