import { join } from "node:path";
import { expect, test } from "vitest";
import { shipped } from "../../support/executables.js";
import { adoptedApp } from "../../support/generated-app.js";
import { freePort, get, whenUp } from "../../support/http.js";
import { build, read, start, write } from "../../support/project.js";

test("express-generator's app is one file, with its pack built anew", async () => {
  const dir = adoptedApp("pug");
  build(dir, []);
  write(dir, { "public/stylesheets/style.css": "a { top: 7px }" });
  const { cwd, env } = shipped(dir, "bin/www");
  const port = await freePort();
  start(join(cwd, "app"), [], cwd, { env: { ...env, PORT: port } });
  const origin = await whenUp(port);
  const { text } = await get(origin, "/");
  expect([text, (await get(origin, /\/asset\/[\w.]+/.exec(text)[0])).text]).toEqual([
    expect.stringContaining("Welcome"),
    "a{top:7px}\n",
  ]);
  expect(read(cwd, "app").includes("sass-embedded/")).toBe(false);
});
