import { expect, test } from "vitest";
import { ADAPTERS } from "../support/http.js";
import { compile } from "../support/project.js";
import { registered } from "../support/public.js";

test("awkward names are packed, listed, named and served", async () => {
  const paths = [
    "a b.txt",
    "a#b.txt",
    "100%.txt",
    "a%20b.txt",
    "what?.txt",
    "é.txt",
    "cafe\u0301.txt",
    "日本.txt",
    "__proto__",
    "constructor/toString",
    "en:home.txt",
    "fr:home.txt",
    "a.é",
  ];
  const { pack } = await compile(Object.fromEntries(paths.map((path) => [path, `is ${path}`])), { ignore: [] });
  const names = registered(pack);
  const request = await ADAPTERS.node(names.site("site"));
  expect(pack.list()).toEqual(paths.toSorted());
  for (const path of paths) {
    const byPath = `/${path.normalize("NFC").split("/").map(encodeURIComponent).join("/")}`;
    for (const url of [byPath, names.name("site", path), names.base("site") + byPath.slice(1)])
      expect((await request(url)).text).toBe(`is ${path}`);
  }
});
