import type { RequestListener } from "node:http";
import { formatWarning, type Warning } from "../compile/base/diagnostics.js";
import { Compiler } from "../compile/compiler.js";
import { isPack, openPack } from "../compile/inspect/open-pack.js";
import { usageError } from "../compile/options/check.js";
import type { CompilerOptions } from "../compile/options/compiler-options.js";
import { settingsOf } from "../compile/options/settings.js";
import { publicRegister, publicRetain, publicSite } from "../public/shared.js";
import type { FileSystem } from "../src/fs/file-system.js";
import { LocalFS } from "../src/fs/local-fs.js";
import { isLoopback, onlyForHosts } from "./allowed-hosts.js";
import { listen } from "./listen.js";
import { Reporter } from "./reporter.js";
import { interruption } from "./signals.js";
import { count, output, printError, tell } from "./terminal.js";

/** The flags of `serve`. */
export interface ServeFlags extends CompilerOptions {
  port?: number;
  host?: string;
  spa?: boolean;
  watch?: boolean;
  retain?: string[];
  allowHost?: string[];
}

interface Site {
  listener: RequestListener;
  close?(): Promise<void>;
}

const NAMESPACE = "site";

/** `zassets serve`. */
export async function serve(inputs: string[], flags: ServeFlags): Promise<void> {
  const { port = 3000, host = "127.0.0.1", spa, watch, retain = [], allowHost, ...options } = flags;
  if (port > 65535) throw usageError(`--port cannot be ${port}. Give a number up to 65535, or 0 for any free port.`);
  const pack = inputs.length === 1 ? inputs.find(isPack) : undefined;
  if (pack && watch)
    throw usageError(`${pack}: --watch follows sources, and this is a pack. Name the folder that it was built from.`);
  for (const earlier of retain) publicRetain(openPack(earlier));
  if (!watch) publicRegister(NAMESPACE, pack ? openPack(pack) : await filesOf(inputs, options));
  const listener = publicSite(NAMESPACE, { spa });
  const site: Site = watch ? await liveSite(inputs, options, listener) : { listener };

  try {
    // A server that is open to the network is reached by names that cannot be known here.
    const checksHost = allowHost !== undefined || (watch && isLoopback(host));
    const server = await listen(checksHost ? onlyForHosts(allowHost ?? [], site.listener) : site.listener, host, port);
    const stopped = interruption();
    output(`Serving at ${server.url}\n`);
    await stopped;
    server.close();
  } finally {
    await site.close?.();
  }
}

async function filesOf(inputs: string[], options: CompilerOptions): Promise<FileSystem> {
  const settings = settingsOf(options);
  if (!settings.link) return new LocalFS(inputs, settings);
  const reporter = new Reporter({});
  return new Compiler({ ...options, ...reporter.events }).compile(inputs).finally(() => reporter.stop());
}

async function liveSite(inputs: string[], options: CompilerOptions, site: RequestListener): Promise<Site> {
  const [{ createLive }, { liveReload }] = await Promise.all([
    import("../compile/dev/watch.js"),
    import("../compile/dev/live-reload.js"),
  ]);
  const warned = new Set<string>();
  const onWarning = (warning: Warning): void => {
    const text = formatWarning(warning);
    if (!warned.has(text)) tell(`warning: ${text}`);
    warned.add(text);
  };
  const onChange = (paths: string[]): void =>
    tell(`rebuilt: ${paths.length === 1 ? paths[0] : count(paths.length, "file")}`);
  const { live } = await createLive({
    ...options,
    inputs,
    public: true,
    package: NAMESPACE,
    onWarning,
    onChange,
    onError: printError,
  });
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
  return { listener, close: () => live.close() };
}
