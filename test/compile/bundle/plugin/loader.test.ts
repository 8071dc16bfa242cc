import { expect, test } from "vitest";
import { compile } from "../../../support/project.js";

test("?raw and ?url give a file's text and URL", async () => {
  const main = 'import t from "./_t.txt?raw"; import u from "./_w.ts?url";\nconsole.log(t, u, import.meta.env.MODE);';
  const { pack, warnings } = await compile({
    "a.ts": main,
    "_t.txt": "some text",
    "_w.ts": "export const w: number = 1;",
  });
  expect([pack.list(), warnings]).toEqual([["_w.js", "a.js"], []]);
  expect(pack.readText("a.js")).toMatch(/"some text".*new URL\("\.\/_w\.js"/);
});

test("data that is omitted, and that a script imports, goes in with advice", async () => {
  const files = { "main.js": 'import keys from "./keys.json"; alert(keys);', "keys.json": "[42]" };
  const { pack, warnings } = await compile(files, { omit: "keys.json", strict: true });
  expect(pack.readText("main.js")).toContain("42");
  expect(warnings).toEqual([expect.stringMatching(/^web\/keys\.json:1: it is left out .* goes into the bundle/)]);
});
