import { expect, test } from "vitest";
import { packed, project } from "../../../support/project.js";

test("a value from .env is text in a page", async () => {
  const files = {
    "web/index.html": '<p title="%VITE_A%">%VITE_A%</p><script>a = `%VITE_A%`</script>',
    ".env": "VITE_A='\"></script><b>'",
  };
  const page = (await packed(project(files), { debug: true })).readText("index.html");
  expect(page).toBe(
    '<p title="&quot;&gt;&lt;/script&gt;&lt;b&gt;">&quot;&gt;&lt;/script&gt;&lt;b&gt;</p><script>a = `"><\\/script><b>`</script>',
  );
});
