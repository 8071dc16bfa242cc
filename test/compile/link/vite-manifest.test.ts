import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { noise } from "../../support/images.js";
import { build, filesIn, packIn, project } from "../../support/project.js";
import { expectSuccess, revalidated, VITE_APP, VITES, viteCommand, viteConfig } from "../../support/vite.js";

describe.for(VITES)("%s", (vite) => {
  test("dot-names that Vite gave are packed, and its manifest and those of the public folder are not", () => {
    const dir = project({
      ...VITE_APP,
      ...viteConfig({ rest: "build: { manifest: true }" }),
      "main.js": 'import("./.page.js"); new Worker(new URL("./.worker.js", import.meta.url));',
      ".page.js": 'import "./.page.css"; console.log(1);',
      ".page.css": "p { background: url(./.photo.png) }",
      ".photo.png": noise(5000),
      ".worker.js": "postMessage(1);",
      "public/.secret": "secret",
    });
    expectSuccess(viteCommand(vite, dir));
    const wanted = filesIn(join(dir, "dist")).filter((path) => !path.startsWith("."));
    expect(wanted.filter((path) => path.includes("/."))).toHaveLength(4);
    expect([packIn(dir).list(), revalidated(packIn(dir))]).toEqual([wanted, ["index.html"]]);
    build(dir, "dist --prebuilt -o manifest.zip");
    expect(packIn(dir, "manifest.zip").list()).toEqual(
      expect.arrayContaining(wanted.filter((path) => /page|photo/.test(path))),
    );
  });
});
