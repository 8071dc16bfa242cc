import { join } from "node:path";
import { expect, test } from "vitest";
import { Store } from "zassets";
import { build, folder } from "../../support/project.js";

test.for([{}, { "site/package.json": "{}" }])(
  "a file beside the project is left out when the input is '.' (%j)",
  (more) => {
    const dir = folder({
      "site/index.html": '<a href="../other/notes.txt">a</a><img src="../other/a.gif">',
      "other/notes.txt": "",
      "other/a.gif": "",
      ...more,
    });
    expect(build(join(dir, "site"), ". -r -o p.zip").stderr).toContain("outside the project");
    expect(
      Store.fromArchive(join(dir, "site/p.zip"))
        .list()
        .filter((path) => path.includes("other")),
    ).toEqual([]);
  },
);
