import { expect, test } from "vitest";
import { project, zassets } from "../../support/project.js";

test.for([
  ["web/a.js", {}],
  ["web/a.webmanifest", {}],
  ["tsconfig.json", { "web/a.ts": "export const a = 1;" }],
  ["zassets.config.json", {}],
])("%s of 100,000 brackets is refused with the limit", ([path, others]) => {
  const args = path.startsWith("zassets") ? [] : "web --refine --strict -o p.zip";
  const { status, stderr } = zassets(project({ [path]: "[".repeat(100_000), ...others }), args);
  expect([status, stderr]).toEqual([1, expect.stringMatching(`${path.replace("web/", "")}:1:2001: .*2,000 levels`)]);
});
