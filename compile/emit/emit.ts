import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join, relative } from "node:path";
import { ZassetsError } from "../../src/errors.js";
import { MAX_EMBEDDED_BYTES } from "../../src/limits.js";
import { HIDDEN_FOLDER } from "../../src/pack/layout.js";
import { realPathOf } from "../base/real-path.js";
import { distFolder } from "../base/version.js";
import type { PackContents } from "../link/pack-contents.js";
import { listOf } from "../options/check.js";
import { pack, timeOf } from "../pack/pack.js";
import { emitFolder } from "./folder/emit-folder.js";
import { type CarriedRuntime, embeddingModule, type ModuleOptions, openingModule } from "./module.js";
import type { EmitNeeds } from "./needs.js";
import { copyAside } from "./old-files.js";
import { OutputFile } from "./output-file.js";
import type { Target } from "./target.js";
import { type ModuleTemplate, renderWith } from "./template.js";
import { isUsersFile, type WriteGuard } from "./write-guard.js";

/** How the output is written. */
export interface EmitOptions extends Omit<ModuleOptions, "format"> {
  readonly data: boolean;
  readonly standalone: boolean;
  readonly template: ModuleTemplate | undefined;
  /** Only find out whether the output would change. */
  readonly isDryRun: boolean;
  readonly guard: WriteGuard;
}

/** What was written. */
export interface Emitted {
  readonly changed: boolean;
  /** The size of the zip; undefined for a folder. */
  readonly packBytes?: number;
  /** The text of a module that has no path. */
  readonly module?: string;
}

/** A multiple of three, so that each chunk is base64 of its own and can be decoded alone. */
const CHUNK_BYTES = 3 * 256 * 1024;

/** Where an output folder keeps the user's files that a build has replaced. */
const REPLACED = `${HIDDEN_FOLDER}replaced/`;

/** Packs the files and writes the target. On any failure, what was there stays. */
export async function emit(
  contents: PackContents,
  build: EmitNeeds,
  target: Target,
  options: EmitOptions,
): Promise<Emitted> {
  const files: OutputFile[] = [];
  const open = (path: string): OutputFile => {
    const file = new OutputFile(path, options.isDryRun);
    files.push(file);
    return file;
  };
  const packTo = (path: string): Promise<number> => {
    const file = open(path);
    return pack(contents, build, (block) => file.write(block));
  };
  const commit = (): boolean => {
    const changed = files.map((file) => file.finish()).includes(true);
    for (const file of files) file.commit();
    return changed;
  };

  try {
    if (target.kind !== "module") {
      if (target.kind === "folder") return { changed: await writeFolder(contents, build, target.path, options) };
      return { packBytes: await packTo(target.path), changed: commit() };
    }
    const module = { ...options, format: target.format };
    const runtime = options.standalone ? carriedRuntime(target.path) : undefined;
    let text: string;
    let packBytes: number;
    if (target.zip === undefined) {
      const zip = await packForEmbedding(contents, build);
      const chunks = Array.from({ length: Math.ceil(zip.length / CHUNK_BYTES) }, (_, index) =>
        zip.toString("base64", index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES),
      );
      const given = { variable: options.variable ?? "Assets", comment: listOf(options.comment).join("\n"), chunks };
      text = options.template
        ? await renderWith(options.template, given)
        : embeddingModule({ ...module, chunks }, runtime);
      packBytes = zip.length;
    } else {
      packBytes = await packTo(target.zip);
      text = openingModule(module, basename(target.zip), target.runsAsCommonJs, runtime);
    }
    if (target.path === undefined) return { changed: true, packBytes, module: text };
    open(target.path).write(text);
    return { changed: commit(), packBytes };
  } finally {
    for (const file of files) file.discard();
  }
}

async function writeFolder(
  { files }: PackContents,
  { settings, diagnostics, sources }: EmitNeeds,
  path: string,
  { isDryRun, guard }: EmitOptions,
): Promise<boolean> {
  const facts = files.map(
    (file) =>
      [
        file.path,
        { content: file.content, mode: file.executable ? 0o755 : 0o644, mtime: timeOf(file, settings) },
      ] as const,
  );
  const beforeReplacing = (paths: readonly string[]): void => {
    for (const replaced of paths) {
      guard.checkReplacing(replaced);
      const message = `no build wrote this file, and the inputs have one of its name, which replaces it. The old one is kept in ${REPLACED}.`;
      diagnostics.warn({ file: sources.display(replaced), message });
    }
    diagnostics.conclude(settings.strict);
    // Beside the new file, it would be served.
    const folder = realPathOf(path);
    for (const replaced of paths.filter((each) => isUsersFile(each)))
      copyAside(replaced, join(folder, REPLACED, relative(folder, replaced)));
  };
  const changed = await emitFolder(path, new Map(facts), { isDryRun, beforeReplacing });
  for (const file of files) diagnostics.events.onFile?.({ path: file.path, size: file.content.size });
  return changed;
}

async function packForEmbedding(contents: PackContents, build: EmitNeeds): Promise<Buffer> {
  const blocks: Buffer[] = [];
  let size = 0;
  await pack(contents, build, (block) => {
    size += block.length;
    blocks.push(block);
    if (size <= MAX_EMBEDDED_BYTES) return;
    const remedy = "Leave --embed out, and the pack is written as a zip beside the module.";
    throw new ZassetsError("ERR_LIMIT", `The pack is over the 256 MiB that a module can embed. ${remedy}`);
  });
  return Buffer.concat(blocks);
}

/** The runtime as one CommonJS file that needs only Node's own modules, wrapped so that it fits a module of any kind. */
function carriedRuntime(output: string | undefined): CarriedRuntime {
  const path = join(distFolder(), "standalone.cjs");
  const expression = `((require, module) => {\n${readFileSync(path, "utf8")}return module.exports;\n})(process.getBuiltinModule, JSON.parse("{}"))`;
  return { expression, isTypeScript: /ts$/i.test(output ?? ""), names: Object.keys(createRequire(path)(path)) };
}
