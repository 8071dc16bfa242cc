import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { blocksOf } from "../support/docs.js";
import { freePort, get, whenUp } from "../support/http.js";
import { build, CLI, filesIn, project, ROOT, read, run, start, write, zassets } from "../support/project.js";

const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  "UPGRADING.md",
  ...filesIn(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];

// The recipes of serving.md run with their frameworks, and nginx's with nginx.
const RUNNABLE = PAGES.filter(
  (page) => !/serving\.md|guides\//.test(page) && blocksOf(page).some(({ language }) => language === "js"),
);

test.for(RUNNABLE)("the examples of %s run, in order", async (page) => {
  const dir = project({
    "web/index.html": '<link rel="stylesheet" href="app.css">',
    "web/app.scss": "a { top: 0 }",
    "web/app.ts": "export {};",
  });
  build(dir, "web --refine -o site.zip");
  const serves = async (args, port) => {
    start(process.execPath, args, dir, { env: { PORT: port } });
    expect((await get(await whenUp(port), "/")).text).toMatch(/href="\/asset\/[0-9a-f]{16}\.css"/);
  };

  for (const { language, code } of blocksOf(page)) {
    if (language === "js" || language === "ts") {
      const name = /^\/\/ ([\w.]+)\n/.exec(code)?.[1] ?? "example.mjs";
      write(dir, { [name]: code });
      if (name.startsWith("zassets.config")) expect(zassets(dir, []), code).toMatchObject({ status: 0 });
      else if (code.includes(".listen(")) await serves([name], await freePort());
      else expect(run(process.execPath, [name], dir), code).toMatchObject({ status: 0, stderr: "" });
    }
    for (const line of language === "sh" ? code.split("\n").filter((each) => /^(npx zassets|\.\/)/.test(each)) : []) {
      const port = await freePort();
      // The guides run a server under it.
      if (line.includes(" dev ")) continue;
      if (line.includes(" serve ")) await serves([CLI, ...line.split(" ").slice(2), "--port", port], port);
      else
        expect(run("sh", ["-c", line.replace("npx zassets", `"${process.execPath}" "${CLI}"`)], dir).status, line).toBe(
          0,
        );
    }
  }
});

test.for(PAGES)("the links of %s lead somewhere", (page) => {
  const links = [
    ...read(ROOT, page)
      .toString()
      .matchAll(/\]\(([^)#]+)(?:#([\w-]+))?\)/g),
  ];
  const leadsSomewhere = ([, path, anchor]) => {
    const target = join(ROOT, dirname(page), path);
    return (
      existsSync(target) && (!anchor || new RegExp(`^#+ ${anchor.replaceAll("-", " ")}$`, "im").test(read(target)))
    );
  };
  expect(links.filter((link) => !leadsSomewhere(link)).map(([text]) => text)).toEqual([]);
});

test("each message that the troubleshooting page quotes is one of ours", () => {
  const [, table] = String(read(ROOT, "docs/troubleshooting.md")).split("## By message");
  const source = ["src", "public", "compile", "cmd"]
    .flatMap((top) => filesIn(join(ROOT, top)).map((path) => read(ROOT, top, path)))
    .join();
  const quoted = Array.from(table.matchAll(/^\| `(.*?)`/gm), ([, text]) => text);
  expect([quoted.length > 10, quoted.filter((text) => !source.includes(text))]).toEqual([true, []]);
});
