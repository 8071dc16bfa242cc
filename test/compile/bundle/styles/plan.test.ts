import { test } from "vitest";
import { BLUE, COLOUR_IN_PAGE, expectResult, pageOf } from "../../../support/pages.js";

test("CSS that two lazy modules share applies once", (context) =>
  expectResult(context, BLUE, {
    "main.js": `await import("./a.js"); await import("./b.js"); window.result = ${COLOUR_IN_PAGE};`,
    "a.js": 'import "./reset.css"; import "./mine.css";',
    "b.js": 'import "./reset.css";',
    "reset.css": "p { color: red }",
    "mine.css": "p { color: blue }",
  }));

test("two entries share a reset", (context) =>
  expectResult(context, BLUE, {
    "index.html": pageOf("a.js", "b.js"),
    "a.js": 'import "./base.js"; import "./mine.css";',
    "b.js": `import "./base.js"; window.result = ${COLOUR_IN_PAGE};`,
    "base.js": 'import "./reset.css";',
    "reset.css": "p { color: red }",
    "mine.css": "p { color: blue }",
  }));
