import { Diagnostics } from "../../base/diagnostics.js";
import type { PackContents } from "../../link/pack-contents.js";
import type { PackNeeds } from "../../pack/needs.js";
import { pack } from "../../pack/pack.js";
import { writeOutput } from "../output-file.js";
import { renderReport } from "./page.js";

/** Writes the page of `--report`. */
export async function emitReport(path: string, title: string, contents: PackContents, build: PackNeeds): Promise<void> {
  // A folder output has no zip, so one is made only to be measured.
  const measured = build.diagnostics.encodedSizes.size > 0 ? build.diagnostics : new Diagnostics({});
  if (measured !== build.diagnostics) await pack(contents, { ...build, diagnostics: measured }, () => {});
  writeOutput(
    path,
    renderReport(title, contents.files, {
      encodedSizes: measured.encodedSizes,
      warnings: build.diagnostics.warnings,
      findings: build.diagnostics.findings,
    }),
  );
}
