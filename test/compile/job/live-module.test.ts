import { join } from "node:path";
import { expect, test } from "vitest";
import { build, evaluate, project } from "../../support/project.js";

test("a live module follows its sources from any folder, with a config's refiners, and lets the process end", () => {
  const config = `export default { packs: { site: { inputs: "web", output: "web/gen.js", embed: true, debug: true, public: true,
    refiners: [{ name: "loud", matches: () => true, refine: ({ bytes }) => Buffer.from(String(bytes).toUpperCase()) }] } } };`;
  const dir = project({ "web/a.txt": "one", "zassets.config.js": config });
  build(dir, []);
  const code = `const [{ Assets }, { publicName }, fs] = [await import("./gen.js"), await import("zassets"), await import("node:fs")];
    const before = publicName("site", "a.txt");
    fs.writeFileSync("a.txt", "two");
    while (publicName("site", "a.txt") === before) await new Promise((resolve) => setTimeout(resolve, 20));
    console.log(Assets.list().join(), Assets.readText("a.txt"));`;
  expect(evaluate(join(dir, "web"), code)).toBe("a.txt TWO");
});
