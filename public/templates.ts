import { messageOf, ZassetsError } from "../src/errors.js";
import { type FileSystemLike, lookupOf } from "../src/fs/file-system.js";

/**
 * Compiles every file that matches `glob`, with any template engine.
 *
 * @example loadTemplates(Views, "*.ejs", (text) => ejs.compile(text)).get("home.ejs")
 */
export function loadTemplates<T>(
  files: FileSystemLike,
  glob: string,
  compile: (text: string, path: string) => T,
): Map<string, T> {
  const lookup = lookupOf(files);
  return new Map(
    lookup.glob(glob).map((path) => {
      const text = lookup.readText(path);
      try {
        return [path, compile(text, path)];
      } catch (error) {
        throw new ZassetsError("ERR_BUILD", `${path}: the template does not compile: ${messageOf(error)}`, {
          cause: error,
        });
      }
    }),
  );
}
