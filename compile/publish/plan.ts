import { fillPage } from "../../public/page.js";
import { type Prefix, urlOfName } from "../../public/prefix.js";
import { Registration } from "../../public/registration.js";
import { ZassetsError } from "../../src/errors.js";
import { type Content, digestOf } from "../../src/fs/content.js";
import type { FileSystemLike } from "../../src/fs/file-system.js";
import { prebuiltBaseOf } from "../../src/fs/prebuilt.js";
import { contentTypeOf } from "../../src/http/media-type.js";
import { CACHING } from "../../src/http/resource.js";
import { STREAM_OVER_BYTES } from "../../src/limits.js";
import { isOwnPath } from "../../src/pack/layout.js";
import { escapesRoot, folderPrefix } from "../../src/paths.js";
import { fingerprint } from "../base/disk.js";
import { isPage } from "../base/file-kinds.js";
import type { Upload } from "./destination.js";

/** A file of a release. */
export interface Planned extends Upload {
  readonly phase: "public" | "by path" | "page";
  /** Whether its key holds a hash that we made of it. Another tool's name is only that tool's word. */
  readonly isNamedByHash: boolean;
}

/** What one pack needs at the destination. */
export interface PlannedPack {
  readonly namespace: string;
  /** It is the same for the same pack, however that is published. */
  readonly id: string;
  readonly files: readonly Planned[];
  /** Each path's URL. */
  readonly names: Readonly<Record<string, string>>;
}

/** How packs are laid out at the destination. */
export interface Layout {
  readonly prefix: Prefix;
  readonly site: boolean;
  readonly folders: boolean;
}

/** Lists a pack's files as they will be at the destination. */
export function planPack(namespace: string, files: FileSystemLike, { prefix, site, folders }: Layout): PlannedPack {
  const registration = new Registration(files);
  const paths = registration.files.list();
  const unsafe = paths.find(escapesRoot);
  if (unsafe !== undefined)
    throw new ZassetsError(
      "ERR_UNSAFE_PATH",
      `${unsafe}: the path leads out of the pack "${namespace}". Nothing was published.`,
    );
  // A site has the destination for its root, and the public names under the prefix.
  const folder = site ? folderPrefix(decodeURIComponent(prefix.path)) : "";
  const planned = (key: string, content: Content, phase: Planned["phase"], isNamedByHash = false): Planned => ({
    key,
    content,
    phase,
    isNamedByHash,
    cacheControl: phase === "public" ? CACHING.immutable : CACHING.revalidate,
    get type() {
      return contentTypeOf(key, content.size <= STREAM_OVER_BYTES ? content.bytes() : undefined);
    },
  });

  const named = [...new Set(registration.list(folders))].flatMap((name) => registration.locate(name) ?? []);
  const base = folderPrefix(prebuiltBaseOf(registration.files) ?? "");
  const byPath = (site ? paths : [])
    .filter((path) => !isOwnPath(registration.get(path).name))
    .map((path) => {
      const hasSlots = registration.get(path).facts.form?.record.slots !== undefined;
      return planned(base + path, fillPage(registration, path, prefix), hasSlots || isPage(path) ? "page" : "by path");
    });
  return {
    namespace,
    id: fingerprint(JSON.stringify(paths.map((path) => [path, registration.get(path).name]))).slice(0, 16),
    files: [
      ...named.map(({ name, content }) =>
        isOwnPath(name) ? planned(name.slice(1), content, "public") : planned(folder + name, content, "public", true),
      ),
      ...byPath,
    ],
    names: Object.fromEntries(paths.map((path) => [path, urlOfName(registration.get(path), prefix)])),
  };
}

/** The files of all packs, each once. Two packs that want different bytes at one path are an error. */
export function mergePlans(packs: readonly PlannedPack[]): Planned[] {
  const merged = new Map<string, { file: Planned; namespace: string }>();
  for (const { namespace, files } of packs) {
    for (const file of files) {
      const rival = merged.get(file.key);
      if (!rival) merged.set(file.key, { file, namespace });
      else if (!file.isNamedByHash && !digestOf(file.content, "md5").equals(digestOf(rival.file.content, "md5"))) {
        const cause = `the packs "${rival.namespace}" and "${namespace}" both have it. Build one with --root, or publish it without --site.`;
        throw new ZassetsError("ERR_CONFLICT", `${file.key}: ${cause}`);
      }
    }
  }
  return [...merged.values()].map(({ file }) => file);
}
