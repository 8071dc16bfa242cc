import type { BuildContext, BuildOptions, BuildResult, OnLoadArgs, OnResolveArgs, Plugin, PluginBuild } from "esbuild";
import { statIfAny } from "../../src/fs/disk-content.js";
import { type Disk, fingerprint } from "./disk.js";

type OnResolve = Parameters<PluginBuild["onResolve"]>;
type OnLoad = Parameters<PluginBuild["onLoad"]>;

/** Adds a plugin's callbacks, always in the same order. It may use only `onResolve`, `onLoad` and `resolve`. */
export type SetUp = (esbuild: PluginBuild) => void;

/** esbuild trusts no modification time that is younger than three seconds. */
const TRUSTED_AFTER_MS = 2000;

/** Runs esbuild. In a lasting build it keeps a context under `name`, so that only files which have changed are parsed again. */
export async function runEsbuild(name: string, options: BuildOptions, setUp: SetUp, disk: Disk): Promise<BuildResult> {
  const { build, context } = await import("esbuild");
  const { lasting } = disk;
  // A context keeps the process alive.
  if (!lasting?.isPersistent) return build({ ...options, plugins: [{ name: "zassets", setup: setUp }] });

  const callbacks: Callbacks = { resolvers: [], loaders: [] };
  setUp({
    onResolve: (...resolver) => void callbacks.resolvers.push(resolver),
    onLoad: (...loader) => void callbacks.loaders.push(loader),
    resolve: (...question) => (kept.host as PluginBuild).resolve(...question),
  } as PluginBuild);
  const filters = [...callbacks.resolvers, ...callbacks.loaders].map(([{ filter, namespace }]) => [
    filter.source,
    namespace,
  ]);
  const version = fingerprint(JSON.stringify([options, filters]));
  const take = (): KeptContext =>
    lasting.keep(
      name,
      version,
      () => new KeptContext(callbacks, (plugin) => context({ ...options, plugins: [plugin] })),
      (old) => old.dispose(),
    );
  if (take().mayBeStale()) lasting.drop(name);
  const kept = take();
  return kept.rebuild(callbacks, disk);
}

interface Callbacks {
  readonly resolvers: OnResolve[];
  readonly loaders: OnLoad[];
}

/** A context whose plugin hands each question to the callbacks of the current run. */
class KeptContext {
  host: PluginBuild | undefined;
  readonly #context: Promise<BuildContext>;
  readonly #since = Date.now();
  readonly #files = new Set<string>();
  #current: Callbacks | undefined;
  #lastDisk: Disk | undefined;
  #turn: Promise<unknown> = Promise.resolve();
  #isBroken = false;

  constructor({ resolvers, loaders }: Callbacks, open: (plugin: Plugin) => Promise<BuildContext>) {
    this.#context = open(
      this.#pluginFor(
        resolvers.map(([filter]) => filter),
        loaders.map(([filter]) => filter),
      ),
    );
  }

  /** esbuild goes by size and modification time, so it misses an edit that puts the time back. */
  mayBeStale(): boolean {
    for (const path of this.#lastDisk?.filesRead ?? []) this.#files.add(path);
    this.#lastDisk = undefined;
    const isBackdated = (path: string): boolean => {
      const { ctimeMs = 0, mtimeMs = 0 } = statIfAny(path) ?? {};
      return ctimeMs > this.#since - TRUSTED_AFTER_MS && ctimeMs - mtimeMs > TRUSTED_AFTER_MS;
    };
    return this.#isBroken || [...this.#files].some(isBackdated);
  }

  rebuild(callbacks: Callbacks, disk: Disk): Promise<BuildResult> {
    const result = this.#turn.then(async () => {
      [this.#current, this.#lastDisk] = [callbacks, disk];
      try {
        return await (await this.#context).rebuild();
      } catch (error) {
        // A run that failed has read files of which the disk knows nothing.
        this.#isBroken = true;
        throw error;
      } finally {
        this.#current = undefined;
      }
    });
    this.#turn = result.then(ignore, ignore);
    return result;
  }

  async dispose(): Promise<void> {
    await this.#turn;
    await (await this.#context).dispose();
  }

  #pluginFor(resolvers: readonly OnResolve[0][], loaders: readonly OnLoad[0][]): Plugin {
    const setup = (esbuild: PluginBuild): void => {
      this.host = esbuild;
      for (const [index, filter] of resolvers.entries())
        esbuild.onResolve(filter, (args: OnResolveArgs) => this.#current?.resolvers[index]?.[1](args));
      for (const [index, filter] of loaders.entries())
        esbuild.onLoad(filter, (args: OnLoadArgs) => this.#current?.loaders[index]?.[1](args));
    };
    return { name: "zassets", setup };
  }
}

function ignore(): void {}
