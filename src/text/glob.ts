import picomatch from "picomatch/posix.js";

/** Compiles a glob over `/`-separated paths. Dot-names match like any others. */
export function globMatcher(pattern: string): (path: string) => boolean {
  const tidy = pattern.replace(/^(?:\.?\/)+/, "");
  // The default globs are of these two shapes, and compiling the first glob takes milliseconds.
  if (/^[\w-]*$/.test(tidy)) return (path) => path === tidy;
  if (/^[\w-]+\*$/.test(tidy)) return (path) => path.startsWith(tidy.slice(0, -1)) && !path.includes("/");
  const matches = picomatch(tidy, { dot: true });
  return (path) => matches(path);
}

/** Compiles a glob over one name, in which only `*`, `?` and `[abc]` are special. */
export function nameMatcher(pattern: string): (name: string) => boolean {
  if (pattern === "") return () => false;
  const escaped = pattern.replace(/\[!?[^\]]+\]|[^\w*?.-]/g, (part) =>
    part.length > 1 ? part.replace("[!", "[^") : `\\${part}`,
  );
  const matches = picomatch(escaped, { dot: true, literalBrackets: false });
  return (name) => matches(name);
}
