import { expect, test } from "vitest";
import { build, evaluate, project } from "../../support/project.js";

test.for([
  'import { renderModule } from "zassets/compile"; export default (data) => `${renderModule(data)}export const note = "${data.comment}";`;',
  'export default (name, note, chunks) => `import { Store } from "zassets"; export const note = "${note}", ${name} = Store.fromBase64(${JSON.stringify(chunks)});`;',
])("--template renders the module: %s", (template) => {
  const dir = project({ "web/a.txt": "hello", "t.ts": template });
  build(dir, "web --template t.ts -v Files -c Note -o gen.js");
  expect(
    evaluate(dir, 'const { Files, note } = await import("./gen.js"); console.log(Files.readText("a.txt"), note)'),
  ).toBe("hello Note");
});
