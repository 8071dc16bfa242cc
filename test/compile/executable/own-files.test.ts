import { expect, test } from "vitest";
import { project, zassets } from "../../support/project.js";

test("a file that the program writes cannot be carried, since what is written would be lost", () => {
  const main =
    'import fs from "node:fs"; const path = new URL("./n.txt", import.meta.url); fs.writeFileSync(path, fs.readFileSync(path) + "1");';
  const { status, stderr } = zassets(project({ "main.js": main, "n.txt": "" }), "exe main.js --out app --carry n.txt");
  expect([status, stderr]).toEqual([1, expect.stringContaining("what it writes would be lost")]);
});
