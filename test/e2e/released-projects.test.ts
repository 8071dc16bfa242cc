// A project that built with a release builds with every later one, and under --strict if it passed that.

import { parseArgs } from "node:util";
import { expect, test } from "vitest";
import { generate } from "zassets/compile";
import { build, packIn, project, read } from "../support/project.js";
import { registered } from "../support/public.js";
import { DEFAULT_ARGS, RELEASED_PROJECTS, type ReleasedProject } from "../support/released-projects.js";

const flags = (names: string, kind: object) => Object.fromEntries(names.split(" ").map((name) => [name, kind]));
const FLAGS = {
  ...flags("deltas embed integrity prebuilt public refine sourcemap standalone strict", { type: "boolean" }),
  ...flags("digest format package report root sum target var", { type: "string" }),
  ...flags("define include omit responsive tag", { type: "string", multiple: true }),
  output: { type: "string", short: "o" },
};

/** Builds in this process where that will do, since starting the command takes longer than most of these builds. */
async function buildToday(dir: string, { accepted, args = DEFAULT_ARGS, byCommand }: ReleasedProject): Promise<void> {
  const words = [...args.split(" "), ...(Object.values(accepted).includes("strict") ? ["--strict"] : [])];
  if (byCommand) return void build(dir, words);
  const { values, positionals } = parseArgs({ args: words, options: FLAGS, allowPositionals: true });
  await generate({ ...values, inputs: positionals, cwd: dir });
}

test.for(Object.entries(RELEASED_PROJECTS))("%s still builds", async ([, released]) => {
  const dir = project(released.files, released.packages);
  await buildToday(dir, released);

  const { packs = {}, serves = {}, leaves = {}, omits = [] } = released;
  for (const [path, pattern] of Object.entries(leaves)) expect(read(dir, path).toString(), path).toMatch(pattern);
  if (!released.packs && !released.serves) return;

  const pack = packIn(dir, "site.zip");
  for (const [path, pattern] of Object.entries(packs))
    expect(pack.read(path).toString("latin1"), path).toMatch(pattern);
  expect(omits.filter((path) => pack.has(path))).toEqual([]);

  const served = registered(pack);
  for (const [path, pattern] of Object.entries(serves)) {
    const url = path === "index.html" ? "/" : served.name("site", path);
    const response = await served.site("site").fetch(new Request(new URL(url, "http://localhost")));
    expect(response.status, path).toBe(200);
    expect(await response.text(), path).toMatch(pattern);
  }
});
