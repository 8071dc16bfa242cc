import { expect, test } from "vitest";
import { MAIN_TAG } from "../../support/pages.js";
import { compile } from "../../support/project.js";

test("--strict fails with the warnings that count, and not with advice", async () => {
  const files = { "index.html": `${MAIN_TAG}<img src="gone.png">`, "main.js": "alert(process.env.API); export {};" };
  expect((await compile(files)).warnings).toHaveLength(2);
  const { message } = await compile(files, { strict: true }).catch((error) => error);
  expect([message.includes("gone.png"), message.includes("process.env.API")]).toEqual([true, false]);
});
