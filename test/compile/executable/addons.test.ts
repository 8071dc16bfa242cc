import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { project, zassets } from "../../support/project.js";

test.for([
  [
    'require("./build/addon.node");',
    /node_modules\/native\/build\/addon\.node: this native addon is for no known system/,
  ],
  [
    'require("bindings")("addon");',
    /node_modules\/native\/build\/addon\.node: this native addon is for no known system/,
  ],
  [
    "\nrequire(`./prebuilt/${process.arch}.node`);",
    /node_modules\/native\/build\/addon\.node: this native addon is for no known system/,
  ],
  ["let = ;", /node_modules\/native\/index\.js:1:\d+: /],
])("%j is an error at build time", ([code, message]) => {
  const dir = project({
    "main.js": 'import "native";',
    "node_modules/native/index.js": code,
    ...(!code.startsWith("let") && { "node_modules/native/build/addon.node": "\0" }),
  });
  expect(zassets(dir, "exe main.js --out app")).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  expect(existsSync(join(dir, "app"))).toBe(false);
});
