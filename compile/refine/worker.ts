import type { ScriptRecord } from "../base/facts.js";
import type { Scan } from "../references/reference.js";
import type { Source } from "../syntax/read-script.js";
import type { PageOutcome, PageTask } from "./html/minify-page.js";
import type { SvgOutcome } from "./svg/minify.js";

/** Work that any thread can do. */
export type Work =
  | { readonly svgs: string[] }
  | { readonly pages: PageTask[] }
  | { readonly toScan: string[] }
  | { readonly scripts: Source[] };

/** Does a batch of work, and loads only the packages that it needs. */
export default async function work(batch: Work): Promise<SvgOutcome[] | PageOutcome[] | Scan[] | ScriptRecord[]> {
  if ("scripts" in batch) return inTurn(batch.scripts, (await import("../syntax/read-script.js")).readWhole);
  if ("svgs" in batch) return (await import("./svg/minify.js")).default(batch.svgs);
  if ("toScan" in batch) {
    const { scanText } = await import("../references/scanner.js");
    return inTurn(batch.toScan, (html) => scanText(html, "html"));
  }
  const { minifyPage } = await import("./html/minify-page.js");
  return inTurn(batch.pages, minifyPage);
}

/** With one file's tree alive at a time, most of it is garbage before the collector has to copy it. */
async function inTurn<T, R>(items: readonly T[], each: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (const item of items) results.push(await each(item));
  return results;
}
