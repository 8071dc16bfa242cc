import { expect, test } from "vitest";
import { compile, times } from "../../support/project.js";

test("a page nested 10,000 deep is packed unminified, with what its innermost element refers to", async () => {
  const page = `<!doctype html>${"<div> ".repeat(10_000)}<img src="_a.gif">${"</div>".repeat(10_000)}`;
  const { pack, warnings } = await compile({ "index.html": page, "_a.gif": "" });
  expect([pack.readText("index.html") === page, pack.list(), warnings]).toEqual([true, ["_a.gif", "index.html"], []]);
});

test("20,000 paragraphs that each leave a <b> open are packed as they are", async () => {
  const page = times(20_000, (index) => `<p><b id=${index}>`);
  expect((await compile({ "a.html": page })).pack.readText("a.html") === page).toBe(true);
});
