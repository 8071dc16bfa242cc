import { expect, test } from "vitest";
import { get } from "../support/http.js";
import { CLI, folder, start } from "../support/project.js";

test("serve --watch answers only for this machine's names, and those that are allowed", async () => {
  const args = [CLI, ..."serve web --watch --port 0".split(" ")];
  const dir = folder({ "web/a.txt": "source" });
  const plain = await start(process.execPath, args, dir).url();
  const wider = await start(process.execPath, [...args, "--allow-host", ".dev.example"], dir).url();
  for (const path of ["/a.txt", "/.zassets/reload.js"])
    expect(await get(plain, path, { host: "other.example" })).toMatchObject({
      status: 403,
      text: expect.stringContaining("--allow-host"),
    });
  const hosts = [
    "localhost:1",
    "a.localhost",
    "[::1]:1",
    "a.dev.example:1",
    "dev.example",
    "mydev.example",
    "localhost.example",
  ];
  const statuses = await Promise.all(hosts.map(async (host) => (await get(wider, "/a.txt", { host })).status));
  expect(statuses).toEqual([200, 200, 200, 200, 200, 403, 403]);
});
