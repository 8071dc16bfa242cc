import { test } from "vitest";
import { expectResult } from "../../../support/pages.js";
import { page } from "../../../support/small-sites.js";

test("a comment that a framework reads", (context) =>
  expectResult(context, ["teleport start"], {
    "index.html": page(
      "<p><!--teleport start--></p><script>window.result = [document.querySelector('p').firstChild.data]</script>",
    ),
  }));
