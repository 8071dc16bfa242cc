import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { evaluate, project, ROOT } from "../support/project.js";

test("two copies of zassets share one Public", () => {
  const dir = project();
  for (const name of ["dist", "package.json"]) cpSync(join(ROOT, name), join(dir, "copy", name), { recursive: true });
  const code = `const [one, two] = [await import("zassets"), await import("./copy/dist/index.js")];
    two.publicRegister("lib", two.mount("x", new two.MemoryFS({ "a.txt": "shared" })));
    const response = await one.handler.fetch(new Request("http://x" + one.publicName("lib", "x/a.txt")));
    console.log(one.Store === two.Store, await response.text());`;
  expect(evaluate(dir, code)).toBe("false shared");
});
