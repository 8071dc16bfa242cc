import type { PageRule } from "../rule.js";
import { keepPaths } from "../rule.js";
/** Offline, a page finds only the URLs that its service worker has cached. */
export const precachingWorker: PageRule = ({ files, cite }) => {
  const worker = files.find(({ scanned }) => scanned?.scan.precaches);
  return ({ uses }) =>
    worker
      ? keepPaths(uses, cite(worker.file, /\bcaches\b|precacheAndRoute/, "a service worker caches files by path"))
      : [];
};
