import { fingerprint } from "../../base/disk.js";
import { loaderOf, SUPPORTED } from "../../base/esbuild-options.js";
import type { ScriptRecord } from "../../base/facts.js";
import { withoutLayout } from "../../base/script-text.js";
import { nameHazardsOf } from "../../hazards/names.js";
import type { CodeSettings } from "../../options/settings.js";

/** Minifies a script where it stands. Its top-level names are kept, since other scripts may use them. */
export async function minifyScript(
  code: string,
  name: string,
  { debug, target, sourcemap, define: constants }: CodeSettings,
  record: ScriptRecord,
): Promise<{ code: string; map: string }> {
  const { transform } = await import("esbuild");
  const common = {
    target: [...target],
    supported: SUPPORTED,
    define: constants,
    sourcefile: name,
    legalComments: "inline" as const,
  };
  const loader = loaderOf(name);
  if (debug) return transform(code, { ...common, loader, sourcemap });
  // Lowering adds helpers at the top level. In the same pass as minifying, they would get names such as "$".
  const isLowered = target.length > 0 || loader !== "js";
  const lowered = isLowered
    ? (await transform(code, { ...common, loader, sourcemap: sourcemap && "inline" })).code
    : code;
  const minifyIdentifiers = nameHazardsOf(record).length === 0;
  const { text, define } = withOwnTemporaries(lowered, code);
  return transform(text, {
    ...common,
    define: { ...(isLowered ? {} : constants), ...define },
    sourcemap,
    minifyWhitespace: true,
    minifySyntax: minifyIdentifiers,
    minifyIdentifiers,
  });
}

/** Lowering declares globals such as `_a`, which may be another script's. They get names of their own. */
function withOwnTemporaries(lowered: string, source: string): { text: string; define: Record<string, string> } {
  const define: Record<string, string> = {};
  const rename = (name: string): string => {
    if (new RegExp(`(?<![\\w$])${name}(?![\\w$])`).test(source)) return name;
    define[name] = `_${name}${fingerprint(withoutLayout(lowered)).slice(0, 6)}`;
    return define[name];
  };
  const text =
    lowered === source
      ? source
      : lowered.replace(/^var _[a-z]\w*(?:, _[a-z]\w*)*;$/gm, (line) => line.replace(/_\w+/g, rename));
  return { text, define };
}
