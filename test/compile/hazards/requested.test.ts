import { expect, test } from "vitest";
import { LOOSE_PNG } from "../../support/images.js";
import { expectResult } from "../../support/pages.js";
import { compile } from "../../support/project.js";
import { modules } from "../../support/small-sites.js";

test("files that code fetches", (context) =>
  expectResult(context, ["// a sample\nconst  a = 1;", "a { top:  0 }", "a { top: $b }", LOOSE_PNG.length], {
    "index.html": modules("a.js"),
    "a.js": `const text = async (url) => (await fetch(url)).text(); const size = async (n) => (await (await fetch(\`maps/\${n}.png\`)).arrayBuffer()).byteLength;
        window.result = [await text("sample.js"), await text("sample.css"), await text("raw.scss"), await size(document.body.id || 1)];`,
    "sample.js": "// a sample\nconst  a = 1;",
    "sample.css": "a { top:  0 }",
    "raw.scss": "a { top: $b }",
    "maps/1.png": LOOSE_PNG,
  }));

test("a fetched path is followed through a constructor and a property", async () => {
  const script = "// say hello\nalert( 1 + 1 );\n";
  const { pack } = await compile({
    "index.html": '<script src="list.js"></script>',
    "list.js": `class Example { constructor(name) { name = "shorts/" + name; this.file = name; } }
      const examples = [new Example("hello.js")]; fetch(examples[0].file);`,
    "shorts/hello.js": script,
  });
  expect(pack.readText("shorts/hello.js")).toBe(script);
});
