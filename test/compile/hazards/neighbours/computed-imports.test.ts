import { test } from "vitest";
import { expectResult } from "../../../support/pages.js";

test("a module that is imported from the root by a computed name shares the page's", (context) =>
  expectResult(context, 1, {
    "main.js": 'import "./s.js"; await import("/" + (location.hash || "late.js")); window.result = window.runs;',
    "late.js": 'import "./s.js";',
    "s.js": "window.runs = (window.runs ?? 0) + 1; export {};",
  }));
