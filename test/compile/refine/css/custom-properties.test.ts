import { test } from "vitest";
import { expectResult, pageOf } from "../../../support/pages.js";

test("a custom property's text", (context) =>
  expectResult(context, ["1.10", "1000ms", "#FFFFFF", "'a;b'"], {
    "main.js":
      'import "./b.css"; const style = getComputedStyle(document.body); window.result = ["--ver", "--t", "--c", "--s"].map((name) => style.getPropertyValue(name));',
    "index.html": `${pageOf("main.js")}<link rel=stylesheet href=a.css>`,
    "a.css": ".x--y:hover { top: 0 } body { --ver: 1.10; --t: 1000ms !important }",
    "b.css": "body { --c: #FFFFFF; --s: 'a;b' }",
  }));
