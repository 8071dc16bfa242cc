import { symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { LocalFS } from "zassets";
import { withCode } from "../../support/errors.js";
import { ADAPTERS } from "../../support/http.js";
import { evaluate, folder, project, write } from "../../support/project.js";
import { serving } from "../../support/served-pack.js";

test("on Windows, a name that the system would read as another file's is not found", () => {
  // Here these are plain names, so each file exists under the very name that is asked for.
  const names = ["private\\key.txt", "private./key.txt", "a.txt::$DATA", "a.txt ", "nul.txt"];
  const dir = project(Object.fromEntries([...names, "a.txt"].map((name) => [`web/${name}`, ""])));
  const code = `import { LocalFS } from "zassets"; const files = new LocalFS("web");
    Object.defineProperty(process, "platform", { value: "win32" });
    console.log(${JSON.stringify([...names, "a.txt"])}.filter((name) => files.has(name)).join())`;
  expect(evaluate(dir, code)).toBe("a.txt");
});

test("LocalFS places inputs as the command does", () => {
  const dir = folder({ "web/a.txt": "", "b.txt": "" });
  expect(new LocalFS([join(dir, "web"), `${join(dir, "b.txt")}:/doc/c.txt`], { root: "/r" }).list()).toEqual([
    "r/a.txt",
    "r/doc/c.txt",
  ]);
  expect(new LocalFS(join(dir, "web"), { keepPaths: true }).list()).toEqual([`${dir.slice(1)}/web/a.txt`]);
});

describe.for(Object.keys(ADAPTERS))("through the %s adapter", (adapter) => {
  test("LocalFS serves nothing outside its inputs and no dot-files, whatever the URL says", async () => {
    const dir = folder({ x: "secret", "web/.env": "secret", "web/.git/config": "secret", "web/ok.txt": "ok" });
    for (const [name, target] of Object.entries({ out: "../x", up: "..", env: ".env", alias: "ok.txt" }))
      symlinkSync(target, join(dir, "web", name));
    const request = await serving(adapter, new LocalFS(join(dir, "web")));
    const hostile = [
      "/%",
      "/%00",
      "/../x",
      "/..%2fx",
      "/%2e%2e/x",
      "/..%5cx",
      "/.env",
      "/%2eenv",
      "/.git/config",
      "/out",
      "/up/x",
      "/env",
      "/ok.txt/",
      `/${dir}/x`,
      `/${"a".repeat(5000)}`,
    ];
    for (const path of hostile) expect([400, 404], path).toContain((await request(path)).status);
    expect((await request("/alias")).text).toBe("ok");
  });

  test("an edit on disk is served at once, with another ETag", async () => {
    const dir = folder({ "a.txt": "one" });
    const request = await serving(adapter, new LocalFS(dir));
    const { etag } = (await request("/a.txt")).headers;
    write(dir, { "a.txt": "two" });
    expect(await request("/a.txt", { "if-none-match": etag })).toMatchObject({ status: 200, text: "two" });
  });
});

test("read() of a file over 1 GiB is refused, and stream() is not", async () => {
  const dir = folder({ big: "" });
  truncateSync(join(dir, "big"), 2 ** 30 + 1);
  expect(() => new LocalFS(dir).read("big")).toThrow(withCode("ERR_LIMIT", /stream\(\)/));
  expect(
    await new LocalFS(dir)
      .open("big")
      .stream({ start: 2 ** 30 })
      .toArray(),
  ).toEqual([Buffer.alloc(1)]);
});
