import picomatch from "picomatch/posix.js";

/** Compiles a glob over `/`-separated paths. Dot-names match like any others. */
export function globMatcher(pattern: string): (path: string) => boolean {
  const tidy = pattern.replace(/^(?:\.?\/)+/, "");
  if (tidy === "") return () => false;
  const matches = picomatch(tidy, { dot: true });
  return (path) => matches(path);
}
