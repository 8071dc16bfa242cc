import picomatch from "picomatch/posix.js";

/** Compiles a glob over `/`-separated paths. Dot-names match like any others. */
export function globMatcher(pattern: string): (path: string) => boolean {
  const tidy = pattern.replace(/^(?:\.?\/)+/, "");
  if (tidy === "") return () => false;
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
