import { formatWarning } from "../compile/base/diagnostics.js";
import { openPack } from "../compile/collect/open-pack.js";
import { verifyPack } from "../compile/inspect/verify.js";
import { ZassetsError } from "../src/errors.js";
import { count, tell } from "./terminal.js";

/** `zassets verify`. */
export async function verify(
  pack: string,
  { strict, previous = [] }: { strict?: boolean; previous?: string[] },
): Promise<void> {
  const store = openPack(pack);
  const verdict = await verifyPack(store);
  const { verifyDeltas } = await import("../compile/inspect/verify-deltas.js");
  const deltas =
    verdict.faults.length > 0
      ? 0
      : await verifyDeltas(
          store,
          previous.map((name) => openPack(name)),
          verdict,
        );
  const { faults, warnings } = verdict;
  for (const warning of strict ? [] : warnings) tell(`warning: ${formatWarning(warning)}`);
  const bad = strict ? [...faults, ...warnings] : faults;
  for (const fault of bad) tell(`bad: ${formatWarning(fault)}`);
  const files = new Set(bad.map(({ file }) => file)).size;
  if (files > 0) throw new ZassetsError("ERR_CORRUPT", `${pack}: ${count(files, "bad file")}. Build the pack again.`);
  tell(
    `${pack}: ${count(store.list().length, "file")}${previous.length > 0 ? ` and ${count(deltas, "delta")}` : ""}, all sound`,
  );
}
