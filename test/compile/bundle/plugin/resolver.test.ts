import { test } from "vitest";
import { kit } from "../../../support/packages.js";
import { COLOUR_IN_PAGE, expectResult } from "../../../support/pages.js";

test("a package's sheet as an object", (context) =>
  expectResult(
    context,
    [true, "rgb(0, 0, 0)"],
    {
      "main.js": `import s from "kit/a.css" with { type: "css" }; window.result = [s instanceof CSSStyleSheet, ${COLOUR_IN_PAGE}];`,
    },
    kit({ "a.css": "p { color: red }" }),
  ));
