import type { RequestListener } from "node:http";
import { resolve } from "node:path";
import { Disk } from "../compile/base/disk.js";
import { isPack, openPack } from "../compile/collect/open-pack.js";
import type { ConfigChoice } from "../compile/job/config.js";
import type { GenerateOptions } from "../compile/job/generate-options.js";
import { openBuild } from "../compile/job/open-build.js";
import { inputsOf } from "../compile/job/user-modules.js";
import { usageError } from "../compile/options/check.js";
import { COMPILER_OPTIONS, type CompilerOptions } from "../compile/options/compiler-options.js";
import { settingsOf } from "../compile/options/settings.js";
import { publicRegister, publicRetain, publicSite } from "../public/shared.js";
import { type FileSystem, lookupOf } from "../src/fs/file-system.js";
import { LocalFS } from "../src/fs/local-fs.js";
import { prebuiltBaseOf } from "../src/fs/prebuilt.js";
import { encodePath } from "../src/paths.js";
import { isAllowedHost, isLoopback, onlyForHosts } from "./allowed-hosts.js";
import { listen } from "./listen.js";
import { liveMessages } from "./live-messages.js";
import type { Proxies } from "./proxy.js";
import { Reporter } from "./reporter.js";
import { interruption } from "./signals.js";
import { output } from "./terminal.js";

/** The flags of `serve`. */
export interface ServeFlags extends CompilerOptions {
  port?: number;
  host?: string;
  spa?: boolean;
  watch?: boolean;
  retain?: string[];
  allowHost?: string[];
  proxy?: string[];
  config?: string;
  only?: string;
}

type Source = GenerateOptions & { outputs?: readonly string[] };

interface Site {
  files: FileSystem;
  listener: RequestListener;
  close?(): Promise<void>;
}

const NAMESPACE = "site";

/** `zassets serve`. */
export async function serve(inputs: string[], flags: ServeFlags): Promise<void> {
  const { port = 3000, host = "127.0.0.1", spa, watch, retain = [], allowHost, proxy, config, only, ...given } = flags;
  if (port > 65535) throw usageError(`--port cannot be ${port}. Give a number up to 65535, or 0 for any free port.`);
  const pack = inputs.length === 1 ? inputs.find(isPack) : undefined;
  if (pack && watch)
    throw usageError(`${pack}: --watch follows sources, and this is a pack. Name the folder that it was built from.`);
  if (inputs.length > 0 && (config ?? only) !== undefined)
    throw usageError("Inputs do not go with --config or --only. Leave one out.");
  const proxies = proxy && (await (await import("./proxy.js")).proxiesOf(proxy));
  const source = inputs.length > 0 ? { ...given, inputs } : await configuredSource({ config, only }, given);

  for (const earlier of retain) publicRetain(openPack(earlier));
  const files = watch ? undefined : pack ? openPack(pack) : await filesOf(source);
  if (files) publicRegister(NAMESPACE, files);
  const handler = publicSite(NAMESPACE, { spa, cleanUrls: true, notFound: true });
  const listener = proxies ? proxies.around(handler) : handler;
  const site: Site = files ? { listener, files } : await liveSite(source, listener);

  try {
    const hosts = allowHost ?? (watch && isLoopback(host) ? [] : undefined);
    const upgrade: Proxies["upgrade"] = (req, socket, head) => {
      if (hosts && !isAllowedHost(hosts, req)) socket.end("HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n");
      else proxies?.upgrade(req, socket, head);
    };
    const server = await listen(
      hosts ? onlyForHosts(hosts, site.listener) : site.listener,
      host,
      port,
      proxies && upgrade,
    );
    const stopped = interruption();
    const base = prebuiltBaseOf(lookupOf(site.files)) ?? "/";
    output(`Serving at ${server.url}${encodePath(base.slice(1))}\n`);
    await stopped;
    server.close();
  } finally {
    await site.close?.();
  }
}

/** What a config's pack is made of. Nothing is written, and what the config writes is no input. */
async function configuredSource(choice: ConfigChoice, flags: CompilerOptions): Promise<Source> {
  const [pack, another] = await (await import("../compile/job/config.js")).packsOf(choice, flags, resolve("."));
  if (!pack || another) throw usageError("The config has several packs, and serve takes one. Choose it with --only.");
  const isForCompiler = ([name]: [string, unknown]): boolean =>
    name in COMPILER_OPTIONS || name === "inputs" || name === "source";
  return {
    ...Object.fromEntries(Object.entries(pack.options).filter(isForCompiler)),
    public: true,
    outputs: pack.outputs,
  };
}

async function filesOf({ outputs = [], ...options }: Source): Promise<FileSystem> {
  const settings = settingsOf(options);
  const inputs = await inputsOf(options, settings.cwd, new Disk());
  if (!settings.link) return new LocalFS(inputs as string[], settings);
  const reporter = new Reporter({});
  const [{ runStages }, { emitStore }] = await Promise.all([
    import("../compile/stages.js"),
    import("../compile/emit/store.js"),
  ]);
  return runStages(openBuild(inputs, settings, outputs, reporter.events), emitStore).finally(() => reporter.stop());
}

async function liveSite(source: Source, site: RequestListener): Promise<Site> {
  const [{ createLive }, { liveReload }] = await Promise.all([
    import("../compile/dev/watch.js"),
    import("../compile/dev/live-reload.js"),
  ]);
  const messages = liveMessages(resolve(source.cwd ?? "."));
  const { live } = await createLive({ ...source, public: true, package: NAMESPACE, ...messages });
  await live.start();
  const listener: RequestListener = (req, res) =>
    liveReload(req, res, () => {
      // Before any good build there is no page to show the error on.
      if (live.error === undefined || live.list().length > 0) site(req, res);
      else
        res
          .writeHead(500, { "Content-Type": "text/html; charset=utf-8" })
          .end("<!doctype html><title>The build failed</title><body>");
    });
  return { listener, files: live, close: () => live.close() };
}
