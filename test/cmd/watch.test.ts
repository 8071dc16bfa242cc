import { join } from "node:path";
import { expect, test } from "vitest";
import { Store } from "zassets";
import { CLI, folder, pause, start, write } from "../support/project.js";
import { soon } from "../support/watching.js";

test("--watch keeps an output inside its input up to date, and ignores that output", async () => {
  const dir = folder({ "a.ts": "export const a = 1;" });
  const watcher = start(process.execPath, [CLI, ".", "-r", "-o", "p.zip", "--cache-dir", "cache", "--watch"], dir);
  await watcher.said(/Watching/);
  write(dir, { "a.ts": "export const = ;" });
  await watcher.said(/error: a\.ts:1:/);
  write(dir, { "a.ts": "export const a = 2;" });
  await soon(() => Store.fromArchive(join(dir, "p.zip")).readText("a.js")).toContain("=2");
  await pause(700);
  watcher.child.kill("SIGINT");
  expect([await watcher.exited, watcher.output().match(/^p\.zip/gm).length]).toEqual([[0, null], 2]);
});
