import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import type { Plugin } from "esbuild";
import { loaderOf } from "../base/esbuild-options.js";

/** Keeps `import.meta.url`, `__dirname` and their kin true of each file, though the files are bundled into one elsewhere. */
export function ownAddressPlugin(read: (path: string) => string): Plugin {
  return {
    name: "own address",
    setup(build) {
      build.onLoad({ filter: /\.[cm]?[jt]sx?$/ }, async ({ path }) => {
        const [contents, loader] = [read(path), loaderOf(path)];
        if (!/import\.meta|__dirname|__filename/.test(contents)) return { contents, loader };
        const [url, filename, folder] = [pathToFileURL(path).href, path, dirname(path)].map((value) =>
          JSON.stringify(value),
        ) as [string, string, string];
        const define = {
          "import.meta.url": url,
          "import.meta.filename": filename,
          "import.meta.dirname": folder,
          __filename: filename,
          __dirname: folder,
        };
        // A syntax error is left for the build to report, with the file's name.
        return build.esbuild.transform(contents, { loader, define, jsx: "preserve" }).then(
          ({ code }) => ({ contents: code, loader }),
          () => ({ contents, loader }),
        );
      });
    },
  };
}
