import { ZassetsError } from "../errors.js";
import type { FileFacts } from "../fs/asset.js";
import type { Content } from "../fs/content.js";
import { type FileSystemLike, type LookupFS, lookupOf } from "../fs/file-system.js";
import { baseNameOf, joinPath, normalizePath } from "../paths.js";
import { type Decision, decodeUrlPath, type Incoming, isRead, miss, type Reply, refusal } from "./exchange.js";
import { createHandler, type Handler } from "./handler.js";
import { mediaTypeOf } from "./media-type.js";
import { resourceOf } from "./resource.js";
import { respond } from "./respond.js";

/** The options of `fileServer`. */
export interface FileServerOptions {
  /** The URL path that the files are under. A miss there is a 404; without it, a miss goes to `next()`. */
  prefix?: string;
  /** The file that a folder's URL serves, or `false` for none. The default is `index.html`. */
  index?: string | false;
  /** Answer routes that are no file with a page: the index, or the path given. */
  spa?: boolean | string;
}

/**
 * Serves a file system by path.
 *
 * @example http.createServer(fileServer(Assets, { spa: true }))
 */
export function fileServer(files: FileSystemLike, options: FileServerOptions = {}): Handler {
  const lookup = lookupOf(files);
  refuseUnknown(options, ["prefix", "index", "spa"]);
  const router = new PathRouter(options);
  return createHandler((request) => router.decide(request, lookup, (_, facts) => facts.content));
}

/** Refuses an option that a handler does not have. */
export function refuseUnknown(options: object, known: readonly string[]): void {
  const key = Object.keys(options).find((name) => !known.includes(name));
  if (key !== undefined)
    throw new ZassetsError("ERR_USAGE", `unknown option "${key}". Choose from ${known.join(", ")}.`);
}

/** Gives the bytes to serve for a file. `base` is the URL path that the files are under, without a final slash. */
export type Presenter = (path: string, facts: FileFacts, base: string) => Content;

/** Maps URLs to paths: the prefix, folder indexes and the single-page fallback. */
export class PathRouter {
  /** The prefix without its final slash. */
  readonly base: string;
  readonly #ownsPrefix: boolean;
  readonly #index: string | false;
  readonly #fallback: string | false;

  constructor({ prefix, index = "index.html", spa = false }: FileServerOptions) {
    const path = normalizePath(decodeUrlPath(prefix ?? "") ?? "..");
    if (path.startsWith(".."))
      throw new ZassetsError("ERR_USAGE", `"${prefix}" is not a prefix. Give a URL path, such as /static/.`);
    this.base = path && `/${path}`;
    this.#ownsPrefix = prefix !== undefined;
    this.#index = index;
    this.#fallback = spa === true ? index || "index.html" : spa;
  }

  decide(request: Incoming, files: LookupFS, present: Presenter): Decision {
    const place = this.#place(request);
    if (!place) return miss(request, false);
    const { base, inner } = place;
    const serve = (path: string, facts: FileFacts): Decision => {
      if (!isRead(request)) return refusal(request, 405);
      const content = present(normalizePath(path), facts, base);
      // A filled page changes with the prefix too, so the file's time says nothing of it.
      const mtime = content === facts.content ? facts.mtime : undefined;
      return respond(request, resourceOf({ path, content, mtime, caching: "revalidate" }));
    };

    const file = inner.endsWith("/") ? undefined : files.find(inner);
    if (file) return serve(inner, file);
    // A form may post to a folder's or a route's URL.
    if (!isRead(request)) return miss(request, this.#ownsPrefix);
    const index = this.#index && files.find(joinPath(inner, this.#index));
    if (index) {
      const lacksSlash = !inner.endsWith("/") || request.path === request.mount;
      return lacksSlash ? redirectToFolder(request) : serve(joinPath(inner, this.#index as string), index);
    }
    const fallback = this.#fallback && isRoute(request, inner) && files.find(this.#fallback);
    return fallback ? serve(this.#fallback as string, fallback) : miss(request, this.#ownsPrefix);
  }

  /** Splits the URL at the prefix, whether or not a framework has stripped that. */
  #place({ mount, rest }: Incoming): { base: string; inner: string } | undefined {
    const [outer, path] = [decodeUrlPath(mount), decodeUrlPath(rest)];
    if (outer === undefined || path === undefined) return undefined;
    const isUnder = (url: string): boolean => `${url}/`.startsWith(`${this.base}/`);
    if (this.base && isUnder(outer + path)) return { base: this.base, inner: (outer + path).slice(this.base.length) };
    return isUnder(path) ? { base: outer + this.base, inner: path.slice(this.base.length) } : undefined;
  }
}

/** A missing script or image must be a 404, or the browser would be handed a page in its place. */
function isRoute({ fields }: Incoming, path: string): boolean {
  const accept = fields.accept ?? "*/*";
  if (!/\.[^/]*$/.test(path)) return /text\/(?:html|\*)|\*\/\*/.test(accept);
  // Such as /users/ann.lee, and /users/ann@example.com, though the table knows ".com".
  return accept.includes("text/html") && (mediaTypeOf(path) === undefined || /@[^/]*\.com$/.test(path));
}

function redirectToFolder({ path, query }: Incoming): Reply {
  // A proxy may have taken any prefix off the path, so only a relative URL is sure to stay under it.
  const location = `./${baseNameOf(path).replaceAll("\\", "%5C")}/${query}`;
  return { status: 301, headers: { Location: location, "Cache-Control": "no-cache", "Content-Length": "0" } };
}
