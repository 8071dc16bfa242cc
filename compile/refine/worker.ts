import type { Scan } from "../references/reference.js";
import type { PageOutcome, PageTask } from "./html/minify-page.js";
import type { SvgOutcome } from "./svg/minify.js";

/** Work that any thread can do. */
export type Work = { readonly svgs: string[] } | { readonly pages: PageTask[] } | { readonly toScan: string[] };

/** Does a batch of work, and loads only the packages that it needs. */
export default async function work(batch: Work): Promise<SvgOutcome[] | PageOutcome[] | Scan[]> {
  if ("svgs" in batch) return (await import("./svg/minify.js")).default(batch.svgs);
  if ("toScan" in batch) {
    const { scanText } = await import("../references/scanner.js");
    return Promise.all(batch.toScan.map((html) => scanText(html, "html")));
  }
  const { minifyPage } = await import("./html/minify-page.js");
  return Promise.all(batch.pages.map(minifyPage));
}
