import { test } from "vitest";
import { expectResult } from "../../../support/pages.js";
import { modules } from "../../../support/small-sites.js";

test("JSON that is imported by a computed name", (context) =>
  expectResult(context, ["hallo", "TypeError"], {
    "index.html": modules("a.js"),
    "a.js":
      'const load = (lang) => import(`./locales/${lang}.json`); window.result = [(await load("de")).default.hi, await load("_draft").catch((error) => error.name)];',
    "locales/de.json": '{ "hi": "hallo" }',
    "locales/_draft.json": "{}",
  }));
