import { isOurError, messageOf, ZassetsError } from "../../src/errors.js";
import { asBuffer } from "../../src/io/byte-source.js";
import { encodePath, relativePath } from "../../src/paths.js";
import { buildError, positionAt, type Resize, type Warning } from "../base/diagnostics.js";
import type { Place } from "../base/file.js";
import type { Finding } from "../base/finding.js";
import type { Sources } from "../collect/sources.js";
import type { Refiner } from "../options/refiner.js";
import type { BuildContext, Hints, OwnContext } from "./build-context.js";
import { RefinerFiles } from "./refiner-files.js";

/** What one refiner made of one file. It is plain data, for the cache. */
export interface StepResult {
  /** Undefined where the bytes are the same. */
  bytes?: Buffer;
  map?: string;
  resize?: Resize;
  /** The PostCSS config that ran. */
  postcss?: string;
  readonly more: { path: string; bytes: Buffer }[];
  readonly warnings: Warning[];
  readonly kept: Omit<Finding, "file">[];
  read: string[];
}

/** What a refiner is run with, apart from its file. */
export interface RefinerHost
  extends Hints,
    Pick<BuildContext, "cwd" | "disk" | "workers" | "tools" | "reader" | "whileWaiting"> {
  readonly sources: Sources;
  readonly debug: boolean;
}

/** Runs one refiner on one file, and gathers all that it says. */
export async function runRefiner(refiner: Refiner, file: Place, bytes: Buffer, host: RefinerHost): Promise<StepResult> {
  const result: StepResult = { more: [], warnings: [], kept: [], read: [] };
  try {
    const refined = await refiner.refine(
      { path: file.path, bytes: Buffer.from(bytes) },
      contextFor(file, host, result),
    );
    if (!(refined instanceof Uint8Array))
      throw new Error(`it returned ${typeof refined}, not bytes. Return a Buffer or Uint8Array.`);
    if (!bytes.equals(refined)) result.bytes = Buffer.from(asBuffer(refined));
  } catch (error) {
    if (isOurError(error) && error.code !== "ENOENT") throw error;
    const message = `${host.sources.display(file.origin)}: the refiner "${refiner.name}" failed: ${messageOf(error)}`;
    throw new ZassetsError("ERR_BUILD", message, { cause: error });
  }
  result.read = host.disk.sourcesRead;
  return result;
}

function contextFor(file: Place, { debug, ...host }: RefinerHost, result: StepResult): OwnContext {
  const { sources, disk } = host;
  const others = new RefinerFiles(file, sources, disk);
  const display = (origin: string): string => sources.display(origin);
  const warnOf: BuildContext["warnOf"] = (origin, message, { line, column }) => {
    result.warnings.push({ file: display(origin), line, column, message });
  };
  return {
    debug,
    read: (path) => others.read(path),
    glob: (pattern) => others.glob(pattern),
    warn: (message, position = {}) => warnOf(file.origin, String(message), position),
    build: {
      origin: file.origin,
      display,
      locate: (url, from) => sources.locate(sources.placeOf(from), url, disk, !sources.isInInput(from))?.origin,
      sourceName: (origin) => encodePath(relativePath(file.path, sources.placeOf(origin).path)),
      outputs: sources.outputs,
      warnOf,
      advise(origin, message, position) {
        result.warnings.push({ file: display(origin), ...position, message, isAdvice: true });
      },
      takeIn(origin, since) {
        disk.noteRead(origin, since);
        const objection = sources.imports.objectionTo(origin, disk);
        if (!objection) return;
        const { isFatal, ...said } = objection;
        if (isFatal) throw buildError({ file: display(file.origin), line: 1, message: said.message });
        result.warnings.push({ file: display(file.origin), line: 1, ...said });
      },
      ranPostcss(config) {
        result.postcss = display(config);
      },
      setSourceMap(map) {
        result.map = map;
      },
      resized(from, to) {
        result.resize = { path: file.path, from, to };
      },
      keep({ keeps, at, phrase }, text) {
        if (result.kept.some(({ evidence }) => evidence.phrase === phrase)) return;
        result.kept.push({
          keeps,
          evidence: { file: display(file.origin), line: positionAt(text, at).line ?? 1, phrase },
        });
      },
      found(keeps, evidence) {
        result.kept.push({ keeps, evidence });
      },
      addFile(path, bytes) {
        result.more.push({ path, bytes });
      },
      // V8 is many times slower to add members after a spread.
      ...host,
    },
  };
}
