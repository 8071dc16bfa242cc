import { expect, test } from "vitest";
import { compile, times } from "../../../support/project.js";

test("a path of 200,000 points is shortened", async () => {
  const { pack } = await compile({
    "a.svg": `<svg xmlns="http://www.w3.org/2000/svg"><path d="M 0 0${times(200_000, (index) => ` L ${index + 1}.000 ${(index + 1) * 2}.000`)}"/></svg>`,
  });
  expect(
    pack.readText("a.svg") ===
      `<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0l1 2${" 1 2".repeat(199_999)}"/></svg>`,
  ).toBe(true);
});
