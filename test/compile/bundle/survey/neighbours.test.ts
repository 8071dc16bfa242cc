import { test } from "vitest";
import { expectResult, pageOf } from "../../../support/pages.js";

test("a script in a _ folder that computes a URL", (context) =>
  expectResult(context, 200, {
    "index.html": pageOf("_app/main.js"),
    "_app/page.js": "export const a = 1;",
    "_app/main.js":
      'const url = (name) => new URL(name, import.meta.url); window.result = (await fetch(url("./page" + location.hash + ".js"))).status;',
  }));
