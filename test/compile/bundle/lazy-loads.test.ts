import { test } from "vitest";
import { BLUE, COLOUR_IN_PAGE, expectResult, RED } from "../../support/pages.js";

test("lazy CSS applies only once it is imported, and before its module runs", (context) =>
  expectResult(context, [RED, BLUE], {
    "main.js": `import "./main.css"; const before = ${COLOUR_IN_PAGE}; window.result = [before, (await import("./admin.js")).seen];`,
    "admin.js": `import "./dark.css"; export const seen = ${COLOUR_IN_PAGE};`,
    "main.css": "p { color: red }",
    "dark.css": "p { color: blue }",
  }));

test("a module with a computed name brings its CSS", (context) =>
  expectResult(context, BLUE, {
    "main.js": `const name = location.hash || "one"; await import("./pages/" + name + ".js"); window.result = ${COLOUR_IN_PAGE};`,
    "pages/one.js": 'import "../dark.css";',
    "dark.css": "p { color: blue }",
  }));
