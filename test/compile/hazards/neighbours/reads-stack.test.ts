import { test } from "vitest";
import { expectResult } from "../../../support/pages.js";

test("a script that finds its folder in a stack trace", (context) =>
  expectResult(context, 1, {
    "index.html": '<!doctype html><script src="lib/load.js"></script>',
    "lib/more.js": "window.result = 1;",
    "lib/load.js":
      'var s = document.createElement("script"); s.src = /http.*[/]/.exec(new Error().stack)[0] + "more.js"; document.head.append(s);',
  }));
