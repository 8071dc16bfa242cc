import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { expect, test } from "vitest";
import { compile, packed, project, under } from "../../../support/project.js";

test.for([{}, { sourcemap: true }, { format: "iife" }])(
  "a CSS module's classes stay long, with %o",
  async (options) => {
    const files = {
      "a.ts":
        'import styles from "./card.module.css";\nfunction paint(element) { element.className = styles.title; }\nonload = paint;',
      "card.module.css": ".title { top: 0 }",
    };
    const { pack } = await compile(files, options);
    const code = pack.readText("a.js");
    expect([pack.readText("a.css"), code]).toEqual([
      expect.stringMatching(/^\.card_title_\w{6}\{/),
      expect.stringContaining(`"${/\w+/.exec(pack.readText("a.css"))}"`),
    ]);
    expect(code).not.toMatch(/paint|element/);
    if (!options.sourcemap) return;
    const place = originalPositionFor(new TraceMap(pack.readText("a.js.map")), {
      line: 1,
      column: code.indexOf("onload"),
    });
    expect(place).toMatchObject({ source: "a.ts", line: 3 });
  },
);

test("two packs' CSS modules of one name have classes of their own", async () => {
  const classOf = async (colour) => {
    const { pack } = await compile({
      "a.js": 'import s from "./style.module.css"; alert(s.root);',
      "style.module.css": `.root { color: ${colour} }`,
    });
    return /root\w*/.exec(pack.readText("a.css"))[0];
  };
  expect(await classOf("red")).not.toBe(await classOf("blue"));
});

test("a class may compose one that is declared later, or one of a module that takes from this one", async () => {
  const files = under("web", {
    "m.js": 'import styles from "./a.module.css"; console.log(styles.a);',
    "a.module.css": '.a { composes: b } .b { composes: c from "./c.module.css"; top: 0 }',
    "c.module.css": '.c { left: 0 } .d { composes: a from "./a.module.css" }',
  });
  expect((await packed(project(files))).readText("m.js")).toMatch(/"a_a_\w{6} a_b_\w{6} c_c_\w{6}"/);
});
