import { formatWarning } from "../compile/base/diagnostics.js";
import { openPack } from "../compile/collect/open-pack.js";
import { verifyPack } from "../compile/inspect/verify.js";
import { ZassetsError } from "../src/errors.js";
import { count, tell } from "./terminal.js";

/** `zassets verify`. */
export async function verify(pack: string, { strict }: { strict?: boolean }): Promise<void> {
  const store = openPack(pack);
  const { faults, warnings } = await verifyPack(store);
  for (const warning of strict ? [] : warnings) tell(`warning: ${formatWarning(warning)}`);
  const bad = strict ? [...faults, ...warnings] : faults;
  for (const fault of bad) tell(`bad: ${formatWarning(fault)}`);
  const files = new Set(bad.map(({ file }) => file)).size;
  if (files > 0) throw new ZassetsError("ERR_CORRUPT", `${pack}: ${count(files, "bad file")}. Build the pack again.`);
  tell(`${pack}: ${count(store.list().length, "file")}, all sound`);
}
