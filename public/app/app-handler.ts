import type { ServerResponse } from "node:http";
import { ZassetsError } from "../../src/errors.js";
import type { LookupFS } from "../../src/fs/file-system.js";
import { prebuiltBaseOf } from "../../src/fs/prebuilt.js";
import { unpackInCache } from "../../src/fs/unpack-in-cache.js";
import { type Decision, type Incoming, isRead } from "../../src/http/exchange.js";
import { PathRouter } from "../../src/http/file-server.js";
import { createHandler, type Handler, safely } from "../../src/http/handler.js";
import { reportFailure } from "../../src/http/report-failure.js";
import { encodePath } from "../../src/paths.js";
import type { PublicNames } from "../name-handler.js";
import type { Registration } from "../registration.js";
import { type AnySiteOptions, siteDecision } from "../site-handler.js";
import { prefixUnder, visibleBase } from "../site-pages.js";
import { type AppCore, honoOf, koaOf, pluginOf, showConditions } from "./frameworks.js";
import { rewriteResponse } from "./node-response.js";
import { type Naming, Rendering } from "./rendering.js";
import { TagLinker } from "./tag-linker.js";

/** Middleware that serves a pack, and puts its public names into the pages that later handlers send. */
export interface App extends Handler {
  /** A real folder of the pack's templates. In development it is their source folder. */
  readonly views: string;
  /** The same as Koa middleware. */
  readonly koa: ReturnType<typeof koaOf>;
  /** The same as Hono middleware. */
  readonly hono: ReturnType<typeof honoOf>;
  /** The same as a Fastify plugin. */
  readonly plugin: ReturnType<typeof pluginOf>;
}

/** A mount may have a parameter, which a visitor chooses. */
const MOST_MOUNTS = 16;

/** Makes the `App` of a namespace. */
export function appHandler(
  names: PublicNames,
  namespace: string,
  current: () => Registration,
  options: AnySiteOptions,
): App {
  const site = siteDecision(names, current, options, false);
  const namingUnder = namings(names, current, options);
  // As with express.static, a form that is posted to a file's URL is for the application.
  const decide = (request: Incoming): Decision => (isRead(request) || !request.canPass ? site(request) : undefined);
  const core: AppCore = {
    decide: safely(decide),
    render: (request) => new Rendering(request, () => namingUnder(request)),
  };
  const handler = createHandler(decide, (request, req, res) => {
    const rendering = core.render(request);
    showConditions(rendering, req);
    rewriteResponse(res as ServerResponse, rendering);
  });
  const app = Object.assign(handler, { koa: koaOf(core), hono: honoOf(core), plugin: pluginOf(core) });
  let views: string | undefined;
  const getViews = (): string => {
    views ??= folderOfViews(namespace, current().files);
    return views;
  };
  return Object.defineProperty(app, "views", { get: getViews }) as App;
}

/** Makes the function that says how files are named where a request came in. */
function namings(
  names: PublicNames,
  current: () => Registration,
  options: AnySiteOptions,
): (request: Incoming) => Naming {
  const own = encodePath(new PathRouter(options).base);
  const known = new Map<string, Naming & { registration: Registration; prefix: object }>();
  return (request) => {
    const visible = baseNow(options.base, request);
    const mount = visible ?? request.mount;
    const [registration, prefix] = [current(), names.prefix()];
    const { files } = registration;
    const naming = known.get(mount);
    const isCurrent = naming?.registration === registration && naming.prefix === prefix && files.fixed;
    if (isCurrent) return naming;

    const inner = options.prefix === undefined ? encodePath(prebuiltBaseOf(files)?.slice(0, -1) ?? "") : own;
    const outer = mount.replace(/[^\w%./@~+:=-]/g, encodeURIComponent).replace(/^\/+/, "/");
    const base = visible ?? (inner !== "" && `${outer}/`.startsWith(`${inner}/`) ? inner : outer + inner);
    const under = prefixUnder(base, prefix);
    const fresh = { linker: new TagLinker(registration, under, `${base}/`), stamp: registration.stamp(under.url) };
    if (known.size >= MOST_MOUNTS) known.clear();
    known.set(mount, { ...fresh, registration, prefix });
    return fresh;
  };
}

/** A rendered page is on its way by now, and cannot wait for a function, or fail with it. */
function baseNow(base: unknown, { own = [undefined] }: Incoming): string | undefined {
  try {
    const given: unknown = typeof base === "function" ? base(...own) : base;
    if (given instanceof Promise) given.catch(reportFailure);
    return typeof given === "string" ? visibleBase(given, "") : undefined;
  } catch (error) {
    reportFailure(error);
    return undefined;
  }
}

function folderOfViews(namespace: string, { views }: LookupFS): string {
  if (typeof views === "string") return views;
  if (views) return unpackInCache(`${namespace}-views`, views);
  const remedy = 'Build it with --views <folder>, or "views" in its config.';
  throw new ZassetsError("ERR_USAGE", `The pack "${namespace}" has no views. ${remedy}`);
}
