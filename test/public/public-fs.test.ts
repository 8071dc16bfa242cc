import { createHash } from "node:crypto";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { expect, test } from "vitest";
import { fileServer, filter, LocalFS, loadTemplates, MemoryFS, mount, PublicFS, union } from "zassets";
import { ADAPTERS } from "../support/http.js";
import { compile, evaluate, folder, project, ROOT, write } from "../support/project.js";

const hex = (algorithm, text) => createHash(algorithm).update(text).digest("hex");

async function registered(files, options) {
  const names = new PublicFS(options);
  names.register("site", files);
  return { names, request: await ADAPTERS.fetch(names.site("site")), url: (path) => names.name("site", path) };
}

test("two packs with one equal file give one URL, which outlives either", async () => {
  const { names, request, url } = await registered((await compile({ "logo.bin": "same", "only.bin": "1" })).pack);
  names.register("other", (await compile({ "img/mark.bin": "same" })).pack);
  const [shared, own] = [url("logo.bin"), url("only.bin")];
  expect([names.name("other", "img/mark.bin"), names.list().length]).toEqual([shared, 2]);
  expect(names.unregister("site")).toBe(true);
  expect([(await request(shared)).text, names.has(own)]).toEqual(["same", false]);
  names.unregister("other");
  expect(names.has(shared)).toBe(false);
});

test("a namespace used twice is an error that names the remedies", async () => {
  const { names, url } = await registered(new MemoryFS({ a: "1" }));
  expect(() => names.register("site", new MemoryFS())).toThrow(/"site".*--package.*replace/);
  names.register("site", new MemoryFS({ a: "2" }), { replace: true });
  expect(url("a")).toBe(`/asset/${hex("sha256", "2")}`);
  expect(() => names.name("sight", "a")).toThrow(/Did you mean site\?/);
  expect(() => url("b")).toThrow(expect.objectContaining({ code: "ENOENT" }));
});

test("views carry public forms along, and a file filtered out cannot be reached", async () => {
  const { pack } = await compile({
    "pub/a.scss": "a { b: url(f.bin) }",
    "pub/f.bin": "font",
    "pub/key.bin": "secret",
    "sql/q.bin": "query",
  });
  const whole = await registered(pack);
  const view = await registered(mount("m", union(filter(pack.sub("pub"), (path) => path !== "key.bin"))));
  expect(view.url("m/a.scss")).toBe(whole.url("pub/a.css"));
  expect((await view.request(view.url("m/a.css"))).text).toBe(`a{b:url(${whole.url("pub/f.bin").slice(7)})}\n`);
  const base = whole.names.base("site", "");
  expect([view.names.base("site", "m"), (await view.request(`${base}pub/f.bin`)).text]).toEqual([
    `${base}pub/`,
    "font",
  ]);
  for (const path of ["pub/key.bin", "sql/q.bin"]) {
    for (const hidden of [whole.url(path), base + path]) expect((await view.request(hidden)).status).toBe(404);
  }
});

test("in a union, pages get the file on top, and a sheet keeps the one that it was linked with", async () => {
  const { pack } = await compile({ "index.html": '<img src="a.bin">', "s.css": "a{b:url(a.bin)}", "a.bin": "under" });
  const { request, url } = await registered(union(new MemoryFS({ "a.bin": "over" }), pack));
  expect((await request("/")).text).toBe(`<img src="${url("a.bin")}">`);
  const [, name] = /url\((.*)\)/.exec((await request(url("s.css"))).text);
  expect([(await request(url("a.bin"))).text, (await request(`/asset/${name}`)).text]).toEqual(["over", "under"]);
});

test("without a manifest, names come from the first sum table", async () => {
  const tables = {
    "sum.sha256": `${hex("sha256", "a")} *a.txt\n`,
    "sum.md5": `\ufeff${hex("md5", "a").toUpperCase()}  ./a.txt \r\n`,
  };
  const { request, url } = await registered(new MemoryFS({ "a.txt": "a", "b.txt": "b", ...tables }));
  expect([url("a.txt"), url("b.txt")]).toEqual([`/asset/${hex("md5", "a")}.txt`, `/asset/${hex("sha256", "b")}.txt`]);
  expect((await request(url("a.txt"))).text).toBe("a");
  await expect(registered(new MemoryFS({ "sum.md5": "\nnonsense" }))).rejects.toThrow(/sum\.md5:2: /);
});

test("an unlinked stylesheet gets a folder URL, under which its references work", async () => {
  const { request, url } = await registered(new MemoryFS({ "css/a b.css": "a{b:url(../f.woff2)}", "f.woff2": "font" }));
  expect(url("css/a b.css")).toMatch(/^\/asset\/[0-9a-f]{64}\/css\/a%20b\.css$/);
  expect((await request(new URL("../f.woff2", `http://x${url("css/a b.css")}`).pathname)).text).toBe("font");
});

test.for(["a.txt", "a.css"])(
  "when %s is edited on disk it gets a new name, and the old one never has the new bytes",
  async (path) => {
    const dir = folder({ [path]: "one" });
    const { request, url } = await registered(new LocalFS(dir));
    const before = url(path);
    expect((await request(before)).text).toBe("one");
    write(dir, { [path]: "two" });
    expect([(await request(before)).status, (await request(url(path))).text]).toEqual([404, "two"]);
  },
);

test("publicTag gives a module its integrity, CSS and preloads, and escapes attributes", async () => {
  const files = {
    "a.ts": 'import "./s"; import "./_a.css";',
    "b.ts": 'import "./s";',
    "s.ts": "console.log(1); export {};",
    "_a.css": "a{b:c}",
    "old.js": "var a;",
  };
  const { names, url } = await registered((await compile(files)).pack);
  const integrity = `sha384-${createHash("sha384")
    .update(names.read(url("a.js")))
    .digest("base64")}`;
  expect(names.integrity("site", "a.ts")).toBe(integrity);
  expect(names.tag("site", "a.ts", { defer: true, async: false, nonce: "n", "data-x": '"><b>&' }).split("\n")).toEqual([
    expect.stringMatching(new RegExp(`^<link rel="stylesheet" href="${url("a.css")}" integrity="sha384-.*nonce="n">$`)),
    expect.stringMatching(/^<link rel="modulepreload" href="\/asset\/\w+\.js" integrity="sha384-/),
    `<script type="module" src="${url("a.js")}" integrity="${integrity}" crossorigin="anonymous" defer nonce="n" data-x="&quot;&gt;&lt;b&gt;&amp;"></script>`,
  ]);
  expect(names.tag("site", "old.js")).toMatch(/^<script src=/);
  expect(() => names.tag("site", "a.ts", { 'x="y" onload': "" })).toThrow(/name of an attribute/);
});

test.for([
  ["static", "/static/"],
  ["https://cdn.example.com", "https://cdn.example.com/"],
  ['/a b"(c)', "/a%20b%22%28c%29/"],
])("the prefix %s becomes %s", ([given, prefix]) => expect(new PublicFS({ prefix: given }).prefix).toBe(prefix));

test.for([
  ["a prefix with a host and no scheme", () => new PublicFS({ prefix: "cdn.example.com/a" }), /such as https:/],
  ["a pack in place of a namespace", () => new PublicFS().site(new MemoryFS()), /has to be a namespace/],
  ["no namespace", () => new PublicFS().register(new MemoryFS()), /has to be a namespace/],
  ["an unknown option", () => new PublicFS().site("a", { sap: true }), /"sap"\. Choose from prefix, spa, /],
  ["an unknown option", () => fileServer(new MemoryFS(), { perfix: "/" }), /unknown option "perfix"/],
  ["a sheet that was not compiled", () => new MemoryFS({ "a.scss": "" }).open("a.css"), /a\.scss\?.*--refine/],
])("%s is refused at the call", ([, call, message]) => expect(call).toThrow(message));

test("a filled page is served compressed from the pack", async () => {
  const { pack } = await compile(
    { "index.html": `<img src="a.bin">${"<p>text</p>".repeat(200)}`, "a.bin": "" },
    { brotli: true },
  );
  const { request, url } = await registered(pack);
  const { headers, body } = await request("/", { "accept-encoding": "br" });
  expect([headers["cache-control"], brotliDecompressSync(body).includes(url("a.bin"))]).toEqual(["no-cache", true]);
});

test("loadTemplates compiles each match, and names the one that fails", () => {
  const files = new MemoryFS({ "v/a.t": "1", "v/b.t": "{", "c.txt": "" });
  expect([...loadTemplates(files, "v/a.*", (text, path) => path + text)]).toEqual([["v/a.t", "v/a.t1"]]);
  expect(() => loadTemplates(files, "**/*.t", (text) => JSON.parse(text))).toThrow(/^v\/b\.t: /);
});

test("two copies of zassets share one Public", () => {
  const dir = project();
  for (const name of ["dist", "package.json"]) cpSync(join(ROOT, name), join(dir, "copy", name), { recursive: true });
  const code = `const [one, two] = [await import("zassets"), await import("./copy/dist/index.js")];
    two.publicRegister("lib", two.mount("x", new two.MemoryFS({ "a.txt": "shared" })));
    const response = await one.handler.fetch(new Request("http://x" + one.publicName("lib", "x/a.txt")));
    console.log(one.Store === two.Store, await response.text());`;
  expect(evaluate(dir, code)).toBe("false shared");
});

test("a sum table does not name a file that has been edited, or that another layer hides", async () => {
  const base = new MemoryFS({ "a.txt": "one", "sum.md5": `${hex("md5", "one")} *a.txt\n` });
  const [plain, layered] = [await registered(base), await registered(union(new MemoryFS({ "a.txt": "two" }), base))];
  expect([plain.url("a.txt"), layered.url("a.txt")]).toEqual([
    `/asset/${hex("md5", "one")}.txt`,
    `/asset/${hex("sha256", "two")}.txt`,
  ]);
  base.add("a.txt", "two");
  expect(plain.url("a.txt")).toBe(layered.url("a.txt"));
});

test("a replaced file stays served for the scripts and sheets that were linked with it", async () => {
  const { pack } = await compile({
    "ed/ed.js": "var a = document.currentScript.src",
    "ed/lang.txt": "under",
    "s.css": "a{b:url(i.bin)}",
    "i.bin": "under",
  });
  const { request, url } = await registered(new MemoryFS().merge(pack).add("ed/lang.txt", "over").add("i.bin", "over"));
  const [, image] = /url\((.*)\)/.exec((await request(url("s.css"))).text);
  for (const path of [url("ed/ed.js").replace("ed.js", "lang.txt"), `/asset/${image}`])
    expect((await request(path)).text).toBe("under");
});
