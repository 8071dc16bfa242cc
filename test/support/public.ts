import { MemoryFS, PublicFS } from "zassets";
import { Compiler } from "zassets/compile";
import { ADAPTERS, get, listen } from "./http.js";
import { compile } from "./project.js";

/** Public names of their own, with `files` as the namespace "site". */
export function registered(files, options) {
  const names = new PublicFS(options);
  names.register("site", files);
  return names;
}

/** The same, with a way to ask the site for a URL, and for the URL of a path. */
export async function served(files) {
  const names = registered(files);
  return { names, request: await ADAPTERS.fetch(names.site("site")), url: (path) => names.name("site", path) };
}

/** The options that link files and leave them otherwise as they are. */
export const UNREFINED = { refine: false, public: true };

/** Compiles a site. `shown(path)` is what a browser gets, with each public name replaced by `«its path»`. */
export async function linked(files, options) {
  const compiled = await compile(files, options);
  const { names, request, url } = await served(compiled.pack);
  const shown = async (path) => {
    const { text } = await request(/\.(html|webmanifest|json)$/.test(path) ? `/${path}` : url(path));
    return compiled.pack
      .list()
      .reduce((all, file) => all.replaceAll(url(file).slice(7), `«${file}»`), text)
      .replaceAll("/asset/", "")
      .trim();
  };
  return { ...compiled, names, request, url, shown };
}

/** Files whose bytes all differ. */
export const blobs = (...paths) => Object.fromEntries(paths.map((path) => [path, `bytes of ${path}`]));

/** The HTML that a server renders, as `publicApp` sends it on. */
export async function rendered(pack, html) {
  const app = new PublicFS().app(pack);
  const origin = await listen((req, res) => app(req, res, () => res.setHeader("Content-Type", "text/html").end(html)));
  return (await get(origin, "/page")).text;
}

/** The pack of some files in memory, linked. */
export const linkedPack = (files) => new Compiler({ public: true, cache: false }).compile(new MemoryFS(files));
