import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { folder, read, zassets } from "../support/project.js";

describe("failures", () => {
  test.for([
    ["wbe -o out.zip", {}, 1, /wbe: no such file or folder\. Did you mean web\?/],
    ["web/ko.txt -o out.zip", { "web/.txt": "" }, 1, /Did you mean ok\.txt\?/],
    ["serv web", {}, 1, /serv: no such command, file or folder\. Did you mean serve\?/],
    ["--source files#Files -o out.zip", {}, 1, /^error: files: Could not resolve "files"\. Check the path and its ext/],
    [
      "web --public --strict -e",
      {
        "web/a.html": '<link rel="stylesheet" href="a.scss">\n<script src="a.ts"></script><a href="a.ts">',
        "web/a.scss": "",
        "web/a.ts": "",
      },
      1,
      /a\.html:1:30: a\.scss is not compiled.*--refine\.\n.*a\.html:2:14: a\.ts is not compiled.*\n.*--strict/,
    ],
    ["web -r -o out.zip", { "web/a.scss": "a {\n  color: $nope;\n}" }, 1, /web\/a\.scss:2:10: Undefined variable/],
    ["web -r -o out.zip", { "web/a.scss": '@use "p";', "web/_p.scss": "\n\na { b: ; " }, 1, /web\/_p\.scss:3:\d+: /],
    ["web -r -e", { "web/a.ts": "export const a = 1;\nconst b: = 2;" }, 1, /web\/a\.ts:2:10: Unexpected "="/],
    ["web -r -o out.zip", { "web/a.ts": 'import "./_b";', "web/_b.ts": "\nlet = ;" }, 1, /web\/_b\.ts:2:\d+: /],
    [
      "web -r -o out.zip",
      { "web/a.js": "function (", "web/a.html": "<script src=a.js></script>" },
      1,
      /web\/a\.js:1:10: /,
    ],
    ["web -r -o out.zip", { "web/a.tsx": "", "web/a.ts": "" }, 1, /web\/a\.ts and web\/a\.tsx both claim/],
    ["web -o out.zip --refin", {}, 2, /unknown option '--refin'.*Did you mean --refine/s],
    ["web", {}, 2, /--embed .* or --output/],
    ["web -e -o out.zip", {}, 2, /--embed writes a module/],
    ["web -o .", {}, 2, /would overwrite this input/],
    ["web -e -o web/app.js", { "web/app.js": "mine()" }, 2, /web\/app\.js: it is one of the inputs/],
    ["web -o out.zip --report web/a.html", { "web/a.html": "<p>" }, 2, /web\/a\.html: it is one of the inputs/],
    ["web -o out.zip --digest web/a.txt", { "web/a.txt": "text" }, 2, /web\/a\.txt: it is one of the inputs/],
    ["web -o out.zip --report out.zip", {}, 2, /would write one file/],
    ["web -o out.zip --digest out.zip", {}, 2, /would write one file/],
    ["web -o out.zip --sum crc", {}, 2, /--sum cannot be "crc"/],
    ["web -e --var 1;x", {}, 2, /--var cannot be/],
    ["web -o out.zip --image-size big", {}, 2, /--image-size cannot be/],
    ["web -o out.zip --image-quality 0", {}, 2, /--image-quality cannot be/],
    ["web -o out.zip --target netscape4", {}, 2, /--target cannot be/],
    ["web -o out.zip --mtime 2024-02-31", {}, 2, /--mtime cannot be/],
    ["web -r -o out.zip --entry nope.ts", {}, 2, /--entry nope\.ts matches no script/],
    ["web:/../x -o out.zip", {}, 2, /leads out of the pack/],
  ])("zassets %s with %o", ([args, files, status, message]) => {
    const dir = folder({ "web/ok.txt": "", "out.zip": "the previous output", ...files });
    const result = zassets(dir, `${args} --no-cache`);
    expect(result).toMatchObject({ status, stdout: "", stderr: expect.stringMatching(message) });
    expect(result.stderr).not.toMatch(/^\s+at /m);
    expect(read(dir, "out.zip").toString()).toBe("the previous output");
    expect(readdirSync(dir).sort()).toEqual(["out.zip", "web"]);
  });
});
