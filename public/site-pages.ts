import type { IncomingMessage, ServerResponse } from "node:http";
import { shortDigest } from "../src/crypto.js";
import { messageOf, ZassetsError } from "../src/errors.js";
import type { Content } from "../src/fs/content.js";
import { failedCondition } from "../src/http/conditions.js";
import { decodeUrlPath, type Incoming, type Reply, refusal, TextReply } from "../src/http/exchange.js";
import type { Presented } from "../src/http/file-server.js";
import { compressedPage, pageFor, Variants } from "../src/http/made-pages.js";
import { reportFailure } from "../src/http/report-failure.js";
import { encodePath, isPage } from "../src/paths.js";
import { FilledPages } from "./filled-pages.js";
import type { PublicNames } from "./name-handler.js";
import { PageTemplate } from "./page-template.js";
import type { Prefix } from "./prefix.js";
import type { Registration } from "./registration.js";

/** A value, or a function of the framework's own request, and of its response where that is apart. */
type PerRequest<T, Req, Res> = T | ((request: Req, response: Res) => T | undefined | Promise<T | undefined>);

/** What a server puts into a pack's pages. */
export interface PageOptions<Req = IncomingMessage, Res = ServerResponse> {
  /** JSON for the page's code, in `<script type="application/json" id="zassets-data">`. */
  data?: PerRequest<object | string | number | boolean | null, Req, Res>;
  /** Markup for the end of the head. It is trusted, so escape whatever a visitor can set. */
  head?: PerRequest<string, Req, Res>;
  /** Put on every script, style and link of the pack's page. */
  nonce?: PerRequest<string, Req, Res>;
  /** The URL path that the visitor sees, where the mount or a proxy hides it. */
  base?: PerRequest<string, Req, Res>;
}

/** The names of those options. */
export const PAGE_OPTIONS = ["data", "head", "nonce", "base"] as const;

/** The options as they were given, or as they are for one request. They are checked where they are put in. */
type Values = Readonly<Record<(typeof PAGE_OPTIONS)[number], unknown>>;

/** Makes a site's pages: with public names, right for the URL that is asked for, and with the server's own values. */
export class SitePages {
  readonly #names: PublicNames;
  readonly #options: Values;
  readonly #filled = new FilledPages();
  readonly #templates = new Variants<PageTemplate>();
  readonly #finished = new Variants<Content>();
  readonly #checked = new WeakSet<Content>();

  constructor(names: PublicNames, options: PageOptions<never, never>) {
    this.#names = names;
    const { data, head, nonce, base } = options;
    this.#options = { data, head, nonce, base };
    if (typeof options.base === "string") visibleBase(options.base, "");
  }

  present(request: Incoming, registration: Registration, file: Presented): Content | Reply | Promise<Reply> {
    const given = this.#options.base;
    if (!isPage(file.path)) {
      // A web manifest has public names in it too, and takes only a base that is the same for every visitor.
      if (!file.facts.form?.record.slots) return file.facts.content;
      return this.#page(registration, file, typeof given === "string" ? given : undefined).page;
    }
    const values = Object.values(this.#options);
    if (values.some((value) => typeof value === "function")) return this.#reply(request, registration, file);
    const { page, base } = this.#page(registration, file, given);
    if (values.every((value) => value === undefined)) return page;
    return this.#finished.get(page, base, () => {
      const { text, encoding } = this.#fill(page, base, this.#options);
      return compressedPage(Buffer.from(text, encoding));
    });
  }

  #page(
    registration: Registration,
    { path, facts, base: mount, asked }: Presented,
    given: unknown,
  ): { page: Content; base: string } {
    const base = visibleBase(given, mount);
    const { form } = facts;
    const filled = form?.record.slots
      ? this.#filled.get(registration, path, prefixUnder(base, this.#names.prefix()))
      : facts.content;
    if (form?.base !== undefined && encodePath(form.base) !== `${base}/`)
      this.#warnOfOtherBase(registration, filled, form.base, base);
    return { page: pageFor(filled, path, asked), base };
  }

  #fill(
    page: Content,
    base: string,
    { data, head, nonce }: Values,
  ): ReturnType<PageTemplate["fill"]> & { template: PageTemplate } {
    const takesNonce = nonce !== undefined;
    const template = this.#templates.get(page, String(takesNonce), () => new PageTemplate(page, takesNonce));
    const hasScript = this.#options.data !== undefined || this.#options.base !== undefined;
    const { text, encoding, inserted } = template.fill({ data, head, nonce, base: hasScript ? `${base}/` : undefined });
    return { text, encoding, inserted, template };
  }

  #reply(request: Incoming, registration: Registration, file: Presented): Reply | Promise<Reply> {
    const fail = (thrown: unknown): Reply => {
      const error = thrown instanceof Error ? thrown : new Error(messageOf(thrown));
      return { ...refusal(request, 500), error };
    };
    const finish = ([data, head, nonce, given]: readonly unknown[]): Reply => {
      const values = { data, head, nonce, base: given };
      const { page, base } = this.#page(registration, file, given);
      const { text, encoding, inserted, template } = this.#fill(page, base, values);
      const etag = `"${shortDigest(template.tag + inserted)}"`;
      const cacheHeaders = { "Cache-Control": "private, no-cache", ETag: etag };
      const failure = file.status === 200 && failedCondition(request.fields, { etag, lastModified: undefined });
      if (failure) return failure === 304 ? { status: 304, headers: cacheHeaders } : refusal(request, 412);
      const headers = {
        "Content-Type": template.type,
        "Content-Length": String(Buffer.byteLength(text, encoding)),
        "Cache-Control": cacheHeaders["Cache-Control"],
        ETag: etag,
        "X-Content-Type-Options": "nosniff",
      };
      const { status } = file;
      return request.method === "HEAD" ? { status, headers } : new TextReply(status, headers, text, encoding);
    };
    const { data, head, nonce, base } = this.#options;
    const values = [data, head, nonce, base].map((value) => {
      try {
        return typeof value === "function" ? value(...(request.own ?? [])) : value;
      } catch (error) {
        return Promise.reject(error);
      }
    });
    if (values.some((value) => typeof value?.then === "function")) return Promise.all(values).then(finish).catch(fail);
    try {
      return finish(values);
    } catch (error) {
      return fail(error);
    }
  }

  #warnOfOtherBase({ files }: Registration, page: Content, builtFor: string, base: string): void {
    if (this.#checked.has(page)) return;
    this.#checked.add(page);
    const urls = Array.from(
      String(page.bytes()).matchAll(/\s(?:src|href)=["']?(\/[^\s"'>?#]+\.(?:m?js|css))/g),
      ([, url = ""]) => url,
    );
    if (!urls.some((url) => url.startsWith(builtFor) && files.has(url.slice(builtFor.length)))) return;
    const remedy = 'Build it for that path, or with relative URLs, as with base: "./" in Vite.';
    reportFailure(
      `The site was built for ${builtFor} and is served under ${base}/, so its pages ask for files elsewhere. ${remedy}`,
    );
  }
}

/** The URL path that a visitor sees the site under: percent-encoded, and without a final slash. */
export function visibleBase(given: unknown, mount: string): string {
  if (given === undefined) return encodePath(mount).replace(/^\/+/, "/").replace(/\/$/, "");
  const path =
    typeof given === "string" && /^(?:\/(?!\/)[^?#\\]*)?$/.test(given) && !/\p{Cs}/u.test(given)
      ? decodeUrlPath(given)
      : undefined;
  if (path !== undefined) return encodePath(path).replace(/\/+$/, "");
  throw new ZassetsError("ERR_USAGE", `"base" cannot be ${JSON.stringify(given)}. Give a URL path, such as /admin.`);
}

/** A site that is mounted under a path gets only the requests there, so its public names have to be there too. */
export function prefixUnder(base: string, prefix: Prefix): Prefix {
  if (base === "" || prefix.url !== prefix.path || prefix.path.startsWith(`${base}/`)) return prefix;
  const path = (base + prefix.path).replace(/^\/+/, "/");
  return { url: path, path, isForeign: false };
}
