import { during } from "../compile/base/activity.js";
import { type PublishOptions, publish as publishPacks } from "../compile/publish/publish.js";
import { type MessageFlags, Reporter } from "./reporter.js";
import { output, printable, tell } from "./terminal.js";

/** `zassets publish`. */
export async function publish(
  packs: string[],
  { log, json, quiet, ...flags }: Omit<PublishOptions, "packs"> & MessageFlags,
): Promise<void> {
  const reporter = new Reporter({ json, quiet });
  const result = await during("writing", () =>
    publishPacks({ ...flags, packs, onProgress: reporter.events.onProgress, onWarning: reporter.events.onWarning }),
  ).finally(() => reporter.stop());
  const { uploaded, skipped, deleted } = result;
  if (json) output(`${JSON.stringify(result)}\n`);
  if (json || quiet) return;
  const plan = [...uploaded.map((key) => `upload ${key}`), ...deleted.map((key) => `delete ${key}`)];
  for (const line of flags.dryRun || log ? plan : [])
    (flags.dryRun ? (text: string) => output(`${printable(text)}\n`) : tell)(line);
  const [upload, remove] = flags.dryRun ? ["to upload", "to delete"] : ["uploaded", "deleted"];
  tell(`${flags.to}: ${uploaded.length} ${upload}, ${skipped.length} already there, ${deleted.length} ${remove}`);
}
