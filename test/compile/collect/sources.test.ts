import { expect, test } from "vitest";
import { folder, zassets } from "../../support/project.js";

test("two inputs that claim one path are an error that names both", () => {
  const result = zassets(folder({ "a/x.txt": "1", "b/x.txt": "2" }), "a b -o out.zip");
  expect([result.status, result.stderr]).toEqual([1, expect.stringMatching(/a\/x\.txt and b\/x\.txt both claim/)]);
});

test("a file where another input needs a folder is an error", () => {
  expect(zassets(folder({ "a/x": "1", "b/x/y": "2" }), "a b -o out.zip").stderr).toMatch(/a\/x and b\/x\/y both claim/);
});
