import { chmodSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { Store } from "zassets";
import { openPage } from "../support/browser.js";
import { blocksOf } from "../support/docs.js";
import { freePort, get, listen, whenUp } from "../support/http.js";
import { build, CLI, folder, needs, start, write } from "../support/project.js";
import { registered } from "../support/public.js";
import { viteBuild } from "../support/vite.js";

/** Builds r1.zip and r2.zip, whose lazy chunks differ. */
function releases() {
  const dir = folder({
    "web/plain.mjs": "export default 1;",
    "web/index.html": '<!doctype html><script type="module" src="main.ts"></script>',
    "web/main.ts": `Object.assign(window, { filler: "${"words ".repeat(300)}", load: async () => (await import("./lazy")).default }); export {};`,
  });
  for (const number of [1, 2]) {
    write(dir, { "web/lazy.ts": `export default "release ${number}";` });
    build(dir, `web -r -p site -o r${number}.zip --no-cache`);
  }
  return dir;
}

async function checkAcrossDeploy(context, origin, deploy) {
  const { page, problems } = await openPage(context, origin);
  await deploy();
  expect(await page.evaluate("load()")).toBe("release 1");
  await page.reload();
  expect([await page.evaluate("load()"), problems]).toEqual(["release 2", []]);
}

test("a page that was opened on release 1 loads its lazy chunk from a server that retains it", async (context) => {
  const dir = releases();
  const [first, second] = ["r1.zip", "r2.zip"].map((name) => Store.fromArchive(join(dir, name)));
  const names = registered(first);
  const chunk = names.name("site", first.glob("chunks/*")[0]);
  let release;
  await checkAcrossDeploy(context, await listen(names.site("site")), () => {
    names.register("site", second, { replace: true });
    expect(names.has(chunk)).toBe(false);
    release = names.retain(first);
  });
  release();
  expect(names.has(chunk)).toBe(false);

  const origin = await start(
    process.execPath,
    [CLI, "serve", "r2.zip", "--retain", "r1.zip", "--port", "0"],
    dir,
  ).url();
  expect((await get(origin, chunk)).text).toContain("release 1");
});

async function startNginx(context, dir) {
  const [nginx, port] = [needs(context, "nginx"), await freePort()];
  chmodSync(dir, 0o755);
  build(dir, "publish r1.zip --site --to www");
  const { code } = blocksOf("docs/reference/deploying.md").find(({ language }) => language === "nginx");
  const server = code.replace("listen 80;", `listen 127.0.0.1:${port};`).replace("/srv/www", join(dir, "www"));
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    .map((name) => `${name}_temp_path tmp;`)
    .join(" ");
  const http = `types { text/html html; text/javascript js; } access_log off; ${temporary} ${server}`;
  write(dir, { "nginx.conf": `daemon off; master_process off; pid nginx.pid; events {} http { ${http} }` });
  start(nginx, ["-p", dir, "-e", "stderr", "-c", "nginx.conf"], dir);
  return whenUp(port);
}

test("and a page that Vite built, from nginx", async (context) => {
  const dir = releases();
  for (const number of [1, 2]) {
    write(dir, { "web/lazy.ts": `export default "release ${number}";` });
    await viteBuild(dir, { root: "web", build: { manifest: true } });
    build(dir, `web/dist --prebuilt -p site -o r${number}.zip`);
  }
  await checkAcrossDeploy(context, await startNginx(context, dir), () =>
    build(dir, "publish r2.zip --site --to www --keep 2"),
  );
});

test("and from nginx over a published folder", async (context) => {
  const dir = releases();
  const origin = await startNginx(context, dir);

  await checkAcrossDeploy(context, origin, () => build(dir, "publish r2.zip --site --to www --keep 2"));
  const url = JSON.parse((await get(origin, "/zassets-map.json")).text).site["main.js"];
  const module = JSON.parse((await get(origin, "/zassets-map.json")).text).site["plain.mjs"];
  expect((await get(origin, module)).headers).toMatchObject({
    "content-type": "text/javascript",
    "cache-control": expect.stringContaining("immutable"),
  });
  expect((await get(origin, "/plain.mjs")).headers["content-type"]).toBe("text/javascript");
  const [plain, gzip, brotli] = [
    await get(origin, url),
    await get(origin, url, { "accept-encoding": "gzip" }),
    await get(origin, `${url}.br`),
  ];
  expect([gunzipSync(gzip.body), brotliDecompressSync(brotli.body)]).toEqual([plain.body, plain.body]);
  expect([plain.headers["cache-control"], (await get(origin, "/")).headers["cache-control"]]).toEqual([
    expect.stringContaining("immutable"),
    "no-cache",
  ]);
});
