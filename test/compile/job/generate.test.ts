import { expect, test } from "vitest";
import { build, filesIn, folder, read, write, zassets } from "../../support/project.js";

test.for(["p.zip", "p.ts", "dist"])("--check tells whether %s is stale, and writes nothing", (output) => {
  const dir = folder({ "web/a.css": "a { top: 0 }" });
  const check = () => zassets(dir, `web -r -o ${output} --check`);
  expect([check().status, filesIn(dir)]).toEqual([1, ["web/a.css"]]);
  build(dir, `web -r -o ${output}`);
  expect(check().status).toBe(0);
  write(dir, { "web/a.css": "a { top: 1px }" });
  const before = filesIn(dir).map((path) => read(dir, path));
  expect(check()).toMatchObject({ status: 1, stderr: expect.stringContaining(`${output}: it is stale`) });
  expect(filesIn(dir).map((path) => read(dir, path))).toEqual(before);
});
