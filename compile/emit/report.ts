import type { Build } from "../build.js";
import type { PackContents } from "../link/link.js";
import { pack } from "../pack/pack.js";
import { Report } from "../report.js";
import { writeOutput } from "./output-file.js";
import { renderReport } from "./report-page.js";

/** Writes the page of `--report`. */
export async function emitReport(path: string, title: string, contents: PackContents, build: Build): Promise<void> {
  // A folder output has no zip, so one is made only to be measured.
  const measured = build.report.encodedSizes.size > 0 ? build.report : new Report({});
  if (measured !== build.report) await pack(contents, { ...build, report: measured }, () => {});
  writeOutput(
    path,
    renderReport(title, contents.files, { encodedSizes: measured.encodedSizes, warnings: build.report.warnings }),
  );
}
