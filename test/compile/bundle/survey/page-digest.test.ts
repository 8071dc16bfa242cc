import { expect, test } from "vitest";
import { compile } from "../../../support/project.js";

test.for(["<svg/>", "<math/>", "<svg>", "<textarea>", "<!--", "<a "])(
  "a page that has %j 50,000 times is packed, and its script is bundled",
  async (piece) => {
    const { pack } = await compile({
      "index.html": `<!doctype html><script type="module" src="_a.ts"></script>${piece.repeat(50_000)}`,
      "_a.ts": "alert(1 as number)",
    });
    expect([pack.readText("index.html").split(piece).length, pack.readText("_a.js")]).toEqual([50_001, "alert(1);\n"]);
  },
);
