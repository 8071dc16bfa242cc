import type { Content } from "../src/fs/content.js";
import { miss } from "../src/http/exchange.js";
import { type FileServerOptions, PathRouter, refuseUnknown } from "../src/http/file-server.js";
import { createHandler, type Handler } from "../src/http/handler.js";
import { encodePath } from "../src/paths.js";
import { type PublicNames, serveName } from "./name-handler.js";
import { fillPage } from "./page.js";
import type { Prefix } from "./prefix.js";
import type { Registration } from "./registration.js";

/** The options of `publicSite`. */
export type SiteOptions = Pick<FileServerOptions, "prefix" | "spa" | "cleanUrls" | "notFound">;

/** Serves a namespace's pages by path with public names in them, the public names, and the rest by path. */
export function siteHandler(names: PublicNames, current: () => Registration, options: SiteOptions): Handler {
  refuseUnknown(options, ["prefix", "spa", "cleanUrls", "notFound"]);

  const router = new PathRouter(options);
  const routerWithoutFallback = new PathRouter({ ...options, spa: false, notFound: false });
  const base = encodePath(router.base);
  const filled = new WeakMap<Content, { registration: Registration; url: string; content: Content }>();

  return createHandler((request) => {
    const inner = base && request.rest.startsWith(`${base}/`) ? request.rest.slice(base.length) : request.rest;
    const named = serveName(names, request, inner) ?? (inner === request.rest ? undefined : serveName(names, request));
    if (named) return named;

    const registration = current();
    const { path: prefixPath } = names.prefix();
    const isUnderPrefix = prefixPath !== "/" && (inner.startsWith(prefixPath) || request.path.startsWith(prefixPath));
    // The site may have a folder of the prefix's name, but a missing public name is never a route.
    const decision = (isUnderPrefix ? routerWithoutFallback : router).decide(
      request,
      registration.files,
      (path, facts, at) => {
        if (!facts.form?.record.slots) return facts.content;
        const pagePrefix = prefixUnder(encodePath(at), names.prefix());
        const known = filled.get(facts.content);
        if (known?.registration === registration && known.url === pagePrefix.url) return known.content;
        const content = fillPage(registration, path, pagePrefix);
        if (registration.files.fixed) filled.set(facts.content, { registration, url: pagePrefix.url, content });
        return content;
      },
    );
    return decision ?? miss(request, isUnderPrefix);
  });
}

/** A site that is mounted under a path gets only the requests there, so its public names have to be there too. */
function prefixUnder(base: string, prefix: Prefix): Prefix {
  if (base === "" || prefix.url !== prefix.path || prefix.path.startsWith(`${base}/`)) return prefix;
  const path = (base + prefix.path).replace(/^\/+/, "/");
  return { url: path, path, isForeign: false };
}
