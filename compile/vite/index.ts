import { dirname, resolve } from "node:path";
import { formatWarning } from "../base/diagnostics.js";
import { groupWarnings } from "../base/group-warnings.js";
import type { GenerateOptions } from "../job/generate-options.js";
import { usageError } from "../options/check.js";
import type { ViteBuild } from "../options/vite-build.js";
import type { Bundle, NamingConfig, OutputOptions } from "./bundle.js";
import { describeBundle } from "./bundle.js";
/** The options of `generate`, without those that Vite's config decides. Paths start from the folder of that config. */
export type ViteOptions = Omit<GenerateOptions, "inputs" | "source" | "prebuilt" | "base" | "refine" | "refiners">;

/** A plugin for Vite. Its hooks are left out of the type, so that it fits every version of Vite. */
export interface VitePlugin {
  readonly name: string;
}

/** What is used of Vite's resolved config. */
interface Config extends NamingConfig {
  base: string;
  configFile: string | undefined;
  logger: { info(line: string): void; warn(line: string): void };
}

interface HookContext {
  environment?: { config: { consumer?: string } };
}

/** Packs Vite's client build, unchanged, once it is written. */
export default function zassets(options: ViteOptions): VitePlugin {
  if (!options?.output)
    throw usageError('zassets/vite needs an output, as in zassets({ output: "site.gen.ts", embed: true }).');
  let config: Config;
  let written: { dir: string; build: ViteBuild } | undefined;
  const isServer = ({ environment }: HookContext): boolean =>
    environment ? environment.config.consumer === "server" : Boolean(config.build.ssr);

  const plugin = {
    name: "zassets",
    apply: "build",
    configResolved(resolved: Config): void {
      config = resolved;
    },
    writeBundle(this: HookContext, output: OutputOptions, bundle: Bundle): void {
      if (isServer(this)) return;
      const build = describeBundle(bundle, output, config);
      const { manifest, hashed = [] } = written?.build ?? {};
      written = {
        dir: resolve(config.root, output.dir ?? config.build.outDir),
        build: { manifest: { ...manifest, ...build.manifest }, hashed: [...hashed, ...build.hashed] },
      };
    },
    // Other plugins add files, such as a service worker, as late as this.
    closeBundle: {
      order: "post",
      sequential: true,
      async handler(this: HookContext): Promise<void> {
        if (!written || isServer(this)) return;
        const { dir, build } = written;
        written = undefined;
        await pack(dir, build, options, config);
      },
    },
  };
  return plugin;
}

async function pack(
  dir: string,
  vite: ViteBuild,
  options: ViteOptions,
  { base, configFile, root, logger }: Config,
): Promise<void> {
  const { generate } = await import("../job/generate.js");
  const cwd = options.cwd ?? (configFile ? dirname(configFile) : root);
  // A relative base fits anywhere, and a full URL is a CDN's copy of its path.
  const path = new URL(base, "http://host/").pathname;
  const summary = await generate({ ...options, cwd, inputs: [dir], prebuilt: true, base: path, vite });
  for (const warning of groupWarnings(summary.warnings)) logger.warn(`zassets: warning: ${formatWarning(warning)}`);
  logger.info(`zassets: ${summary.output}: ${summary.files} files, ${summary.immutable ?? 0} immutable`);
}
