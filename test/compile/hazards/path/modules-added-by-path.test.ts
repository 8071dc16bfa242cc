import { test } from "vitest";
import { expectResult } from "../../../support/pages.js";
import { page } from "../../../support/small-sites.js";

test("modules that a classic script adds by names from a list", (context) =>
  expectResult(context, ["view", 1], {
    "index.html": page('<script src="load.js"></script>'),
    "load.js": `let left = 2; ["base", "view"].forEach((id) => { const s = document.createElement("script"); s.type = "module"; s.src = id + ".js";
        s.onload = () => { if (--left === 0) window.result = [window.view, window.runs] }; document.head.append(s); });`,
    "base.js": "window.runs = (window.runs ?? 0) + 1; export const base = 1;",
    "view.js": 'import { base } from "./base.js"; window.view = base && "view";',
  }));
