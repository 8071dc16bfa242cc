import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { CLI, folder, pause, read, start } from "../../support/project.js";

test("with polling, a file that is saved in place is built again", async () => {
  const dir = folder({ "web/a.txt": "old" });
  const env = { ...process.env, CHOKIDAR_USEPOLLING: "1" };
  await start(process.execPath, [CLI, "web", "-o", "dist", "--watch"], dir, { env }).said(/Watching/);
  await pause(500);
  writeFileSync(join(dir, "web/a.txt"), "newer");
  await vi.waitFor(() => expect(String(read(dir, "dist/a.txt"))).toBe("newer"), { timeout: 10_000 });
});
