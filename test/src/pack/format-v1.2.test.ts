// The files in test/fixtures/v1.2 were made by release 1.2. They are never made again.
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { PublicFS, Store } from "zassets";
import { evaluate, folder, project, ROOT, read } from "../../support/project.js";
import { rendered } from "../../support/public.js";

const fixture = (path) => join(ROOT, "test/fixtures", path);

test("a pack's views are unpacked, and what it keeps by path stays so", async () => {
  vi.stubEnv("ZASSETS_UNPACK_DIR", folder());
  const pack = Store.fromArchive(fixture("v1.2/views.zip"));
  const page = read(new PublicFS().app(pack).views, "page.ejs");
  expect(await rendered(pack, page)).toMatch(/href="\/asset\/[0-9a-f]{16}\.css".*href="\/b\.css"/);
});

test.for(["v1", "v1.1"])("the runtime of %s serves that pack, and not its views", (release) => {
  const code = `const { Store, fileServer } = await import(${JSON.stringify(fixture(`${release}/standalone.mjs`))});
    const { fetch } = fileServer(Store.fromArchive(${JSON.stringify(fixture("v1.2/views.zip"))}));
    for (const path of ["a.css", ".zassets/views/page.ejs"]) console.log((await fetch(new Request("http://127.0.0.1/" + path))).status);`;
  expect(evaluate(project(), code)).toBe("200\n404");
});
