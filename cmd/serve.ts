import { Compiler } from "../compile/compiler.js";
import { isPack, openPack } from "../compile/inspect/open-pack.js";
import { type CompilerOptions, settingsOf, usageError } from "../compile/options.js";
import { publicRegister, publicRetain, publicSite } from "../public/shared.js";
import type { FileSystem } from "../src/fs/file-system.js";
import { LocalFS } from "../src/fs/local-fs.js";
import { interruption, listen } from "./listen.js";
import { Reporter } from "./reporter.js";
import { output } from "./terminal.js";

/** The flags of `serve`. */
export interface ServeFlags extends CompilerOptions {
  port?: number;
  host?: string;
  spa?: boolean;
  retain?: string[];
}

/** `zassets serve`. */
export async function serve(inputs: string[], flags: ServeFlags): Promise<void> {
  const { port = 3000, host = "127.0.0.1", spa, retain = [], ...options } = flags;
  if (port > 65535) throw usageError(`--port cannot be ${port}. Give a number up to 65535, or 0 for any free port.`);
  for (const pack of retain) publicRetain(openPack(pack));
  publicRegister("site", await filesOf(inputs, options));

  const server = await listen(publicSite("site", { spa }), host, port);
  const stopped = interruption();
  output(`Serving at ${server.url}\n`);
  await stopped;
  server.close();
}

async function filesOf(inputs: string[], options: CompilerOptions): Promise<FileSystem> {
  const [only] = inputs;
  if (only !== undefined && inputs.length === 1 && isPack(only)) return openPack(only);
  const settings = settingsOf(options);
  if (!settings.link) return new LocalFS(inputs, settings);
  const reporter = new Reporter({});
  return new Compiler({ ...options, ...reporter.events }).compile(inputs).finally(() => reporter.stop());
}
