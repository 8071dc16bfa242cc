import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { fileServer, filter, LocalFS, MemoryFS, mount, PublicFS, union } from "zassets";
import { compile, folder, write } from "../support/project.js";
import { served } from "../support/public.js";

const hex = (algorithm, text) => createHash(algorithm).update(text).digest("hex");

test("two packs with one equal file give one URL, which outlives either", async () => {
  const { names, request, url } = await served((await compile({ "logo.bin": "same", "only.bin": "1" })).pack);
  names.register("other", (await compile({ "img/mark.bin": "same" })).pack);
  const [shared, own] = [url("logo.bin"), url("only.bin")];
  expect([names.name("other", "img/mark.bin"), names.list().length]).toEqual([shared, 2]);
  expect(names.unregister("site")).toBe(true);
  expect([(await request(shared)).text, names.has(own)]).toEqual(["same", false]);
  names.unregister("other");
  expect(names.has(shared)).toBe(false);
});

test("a namespace used twice is an error that names the remedies", async () => {
  const { names, url } = await served(new MemoryFS({ a: "1" }));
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
  const whole = await served(pack);
  const view = await served(mount("m", union(filter(pack.sub("pub"), (path) => path !== "key.bin"))));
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
  const { request, url } = await served(union(new MemoryFS({ "a.bin": "over" }), pack));
  expect((await request("/")).text).toBe(`<img src="${url("a.bin")}">`);
  const [, name] = /url\((.*)\)/.exec((await request(url("s.css"))).text);
  expect([(await request(url("a.bin"))).text, (await request(`/asset/${name}`)).text]).toEqual(["over", "under"]);
});

test("without a manifest, names come from the first sum table", async () => {
  const tables = {
    "sum.sha256": `${hex("sha256", "a")} *a.txt\n`,
    "sum.md5": `\ufeff${hex("md5", "a").toUpperCase()}  ./a.txt \r\n`,
  };
  const { request, url } = await served(new MemoryFS({ "a.txt": "a", "b.txt": "b", ...tables }));
  expect([url("a.txt"), url("b.txt")]).toEqual([`/asset/${hex("md5", "a")}.txt`, `/asset/${hex("sha256", "b")}.txt`]);
  expect((await request(url("a.txt"))).text).toBe("a");
  await expect(served(new MemoryFS({ "sum.md5": "\nnonsense" }))).rejects.toThrow(/sum\.md5:2: /);
});

test("an unlinked stylesheet gets a folder URL, under which its references work", async () => {
  const { request, url } = await served(new MemoryFS({ "css/a b.css": "a{b:url(../f.woff2)}", "f.woff2": "font" }));
  expect(url("css/a b.css")).toMatch(/^\/asset\/[0-9a-f]{64}\/css\/a%20b\.css$/);
  expect((await request(new URL("../f.woff2", `http://x${url("css/a b.css")}`).pathname)).text).toBe("font");
});

test.for(["a.txt", "a.css"])(
  "when %s is edited on disk it gets a new name, and the old one never has the new bytes",
  async (path) => {
    const dir = folder({ [path]: "one" });
    const { request, url } = await served(new LocalFS(dir));
    const before = url(path);
    expect((await request(before)).text).toBe("one");
    write(dir, { [path]: "two" });
    expect([(await request(before)).status, (await request(url(path))).text]).toEqual([404, "two"]);
  },
);

test.for([
  ["a prefix with a host and no scheme", () => new PublicFS({ prefix: "cdn.example.com/a" }), /such as https:/],
  ["a pack in place of a namespace", () => new PublicFS().site(new MemoryFS()), /has to be a namespace/],
  ["no namespace", () => new PublicFS().register(new MemoryFS()), /has to be a namespace/],
  ["an unknown option", () => new PublicFS().site("a", { sap: true }), /"sap"\. Choose from prefix, spa, /],
  ["an unknown option", () => fileServer(new MemoryFS(), { perfix: "/" }), /unknown option "perfix"/],
  ["a sheet that was not compiled", () => new MemoryFS({ "a.scss": "" }).open("a.css"), /a\.scss\?.*--refine/],
])("%s is refused at the call", ([, call, message]) => expect(call).toThrow(message));

test("a sum table does not name a file that has been edited, or that another layer hides", async () => {
  const base = new MemoryFS({ "a.txt": "one", "sum.md5": `${hex("md5", "one")} *a.txt\n` });
  const [plain, layered] = [await served(base), await served(union(new MemoryFS({ "a.txt": "two" }), base))];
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
  const { request, url } = await served(new MemoryFS().merge(pack).add("ed/lang.txt", "over").add("i.bin", "over"));
  const [, image] = /url\((.*)\)/.exec((await request(url("s.css"))).text);
  for (const path of [url("ed/ed.js").replace("ed.js", "lang.txt"), `/asset/${image}`])
    expect((await request(path)).text).toBe("under");
});
