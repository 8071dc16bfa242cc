import type { PageRule } from "../rule.js";
import { keepScriptPaths } from "../rule.js";

const MARK = /\bimport\s*\(|\bserviceWorker\b|"scopes"|importmap|content-security-policy/i;

/**
 * Some of a page's modules are asked for by URLs that cannot be rewritten: in an inline computed import, an import map's
 * rules on URLs, code under a policy's hash, or the scope of a service worker.
 */
export const pinnedScripts: PageRule =
  ({ cite }) =>
  (view) => {
    const pinner = view.scanned.scan.pinsScripts
      ? view.page
      : view.scripts.find(({ scanned }) => scanned?.scan.pinsScripts);
    return pinner ? keepScriptPaths(view, cite(pinner.file, MARK, "a script's URL here cannot be rewritten")) : [];
  };
