import { ZassetsError } from "../errors.js";
import { escapesRoot, folderPrefix, normalizePath } from "../paths.js";
import { type FileSystem, type FileSystemLike, lookupOf, View } from "./file-system.js";

/** Lays file systems over each other. Where several have a path, the first wins. */
export function union(...layers: FileSystemLike[]): FileSystem {
  const all = layers.map(lookupOf);
  return new View({
    parents: all,
    list: () => [...new Set(all.flatMap((layer) => layer.list()))].sort(),
    find: (path) => {
      const [first, ...rest] = all.flatMap((layer) => layer.findExact(path) ?? []);
      if (!first || rest.length === 0) return first;
      return { ...first, hidden: [...(first.hidden ?? []), ...rest.flatMap((next) => [next, ...(next.hidden ?? [])])] };
    },
  });
}

/** Shows only the files whose path passes `test`. The others cannot be reached, by path or public name. */
export function filter(files: FileSystemLike, test: (path: string) => boolean): FileSystem {
  if (typeof test !== "function")
    throw new ZassetsError("ERR_USAGE", "filter needs a function of the path. For a glob, test with fs.glob().");
  const parent = lookupOf(files);
  return new View({
    parents: [parent],
    list: () => parent.list().filter((path) => test(path)),
    find: (path) => {
      // The test must see the path as it is listed, or another spelling of "é" would get past it.
      const found = parent.findExact(path);
      return found && test(path) ? found : undefined;
    },
  });
}

/** Shows a file system inside the folder `path`. */
export function mount(path: string, files: FileSystemLike): FileSystem {
  if (escapesRoot(normalizePath(path))) {
    throw new ZassetsError("ERR_USAGE", `${path}: cannot mount above the root. Give a path without "..".`);
  }
  const prefix = folderPrefix(path);
  const parent = lookupOf(files);
  return new View({
    parents: [parent],
    list: () => parent.list().map((file) => prefix + file),
    find: (file) => (file.startsWith(prefix) ? parent.findExact(file.slice(prefix.length)) : undefined),
  });
}

/** Gives every file the modification time `date`. */
export function withModTime(files: FileSystemLike, date: Date): FileSystem {
  const mtime = new Date(date);
  if (Number.isNaN(mtime.getTime())) throw new ZassetsError("ERR_USAGE", "withModTime needs a valid Date.");
  const parent = lookupOf(files);
  return new View({
    parents: [parent],
    list: () => parent.list(),
    find: (path) => {
      const found = parent.findExact(path);
      return found && { ...found, mtime };
    },
  });
}
