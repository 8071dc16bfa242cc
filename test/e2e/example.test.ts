import { test } from "vitest";
import { checkExample, exampleSite } from "../support/example.js";
import { build, start } from "../support/project.js";

test("the example site is built as two packs and works in a browser", async (context) => {
  const dir = exampleSite();
  build(dir, "web -er -v Site -o site.gen.js --strict");
  build(dir, "icons -er -v Icons -o icons.gen.js --strict");
  const server = start(process.execPath, ["server.js"], dir, { env: { PORT: "0" } });
  await checkExample(context, await server.url());
});
