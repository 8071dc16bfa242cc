import { folderOf, folderPrefix } from "../../../src/paths.js";
import type { PageRule } from "../rule.js";
import { keepPaths } from "../rule.js";
/** Offline, a page finds only the URLs that its service worker has cached. A worker controls its own folder, unless a page asks for more. */
export const precachingWorker: PageRule = ({ files, cite }) => {
  const workers = files.filter(({ scanned }) => scanned?.scan.precaches);
  const widens = files.some(
    ({ scanned }) =>
      workers.length > 0 && /serviceWorker\s*\??\.\s*register\s*\([^;]{0,200}\bscope\b/.test(scanned?.text ?? ""),
  );
  return ({ page, uses }) => {
    const worker = workers.find(({ file }) => widens || page.file.path.startsWith(folderPrefix(folderOf(file.path))));
    return worker
      ? keepPaths(uses, cite(worker.file, /\bcaches\b|precacheAndRoute/, "a service worker caches files by path"))
      : [];
  };
};
