import { request } from "node:http";
import { join } from "node:path";
import S3rver from "s3rver";
import { expect, onTestFinished, test } from "vitest";
import { get, listen } from "../../support/http.js";
import { noise } from "../../support/images.js";
import { build, CLI, folder, start, write } from "../../support/project.js";

/** s3rver behind a proxy that logs each request, and may fail some. */
async function store() {
  const server = new S3rver({
    address: "127.0.0.1",
    port: 0,
    silent: true,
    directory: folder(),
    configureBuckets: [{ name: "site" }],
  });
  const origin = `http://127.0.0.1:${(await server.run()).port}`;
  onTestFinished(() => server.close());
  const state = { log: [], interfere: () => false, before: () => {} };
  const endpoint = await listen(async (req, res) => {
    await state.before(req);
    if (state.interfere(req, res)) return;
    state.log.push(`${req.method} ${req.url.split("?")[0]}`);
    const onward = request(origin + req.url, { method: req.method, headers: req.headers, agent: false }, (reply) =>
      reply.pipe(res.writeHead(reply.statusCode, reply.headers)),
    );
    onward.on("error", () => res.destroy());
    req.on("error", () => onward.destroy()).pipe(onward);
  });
  const nowhere = join(folder(), "none");
  const env = {
    AWS_ACCESS_KEY_ID: "S3RVER",
    AWS_SECRET_ACCESS_KEY: "S3RVER",
    AWS_EC2_METADATA_DISABLED: "true",
    AWS_CONFIG_FILE: nowhere,
    AWS_SHARED_CREDENTIALS_FILE: nowhere,
  };
  const publish = (dir, args, more = {}) => {
    state.log.length = 0;
    return start(process.execPath, [CLI, "publish", ...args.split(" "), "--endpoint", endpoint], dir, {
      env: { ...env, ...more },
    });
  };
  return {
    state,
    publish,
    fetch: (path) => get(origin, `/site/www${path}`),
    writes: () => state.log.filter((line) => !line.startsWith("GET")),
  };
}

async function succeeds(running) {
  expect([(await running.exited)[0], running.output()]).toEqual([0, expect.any(String)]);
}

test("over 1,000 files go to S3, a second run uploads nothing, and a run that is cut off leaves the old site whole", {
  timeout: 240_000,
}, async () => {
  const { state, publish, fetch, writes } = await store();
  const images = (release, count) =>
    Object.fromEntries(
      Array.from({ length: count }, (_, index) => [`web/i/${index}.gif`, `image ${index} of ${release}`]),
    );
  const dir = folder({
    ...images(1, 520),
    "web/big é.bin": noise(5_000_000),
    "web/index.html": [0, 1, 99].map((index) => `<img src="i/${index}.gif">`).join(""),
  });
  const shown = async () =>
    Promise.all(
      [...(await fetch("/index.html")).text.matchAll(/src="(.*?)"/g)].map(async ([, url]) => (await fetch(url)).text),
    );
  const args = "p.zip --site --to s3://site/www";
  build(dir, "web --public -o p.zip --no-cache");

  const failedOnce = new Set();
  state.interfere = (req, res) => {
    if (!/big|\/7\.gif/.test(req.url) || failedOnce.has(req.url)) return false;
    failedOnce.add(req.url);
    return req.url.includes("big") ? req.destroy() : res.writeHead(503).end();
  };
  await succeeds(publish(dir, args));
  const content = writes().filter((line) => !line.includes("/.zassets/"));
  expect([content.length, content.at(-1), failedOnce.size]).toEqual([1045, "PUT /site/www/index.html", 2]);
  expect((await fetch("/big%20%C3%A9.bin")).body.equals(noise(5_000_000))).toBe(true);
  const url = JSON.parse((await fetch("/zassets-map.json")).text).p["i/0.gif"];
  expect((await fetch(url)).headers).toMatchObject({
    "content-type": "image/gif",
    "cache-control": "public, max-age=31536000, immutable",
  });
  expect((await fetch("/index.html")).headers).toMatchObject({
    "content-type": "text/html; charset=utf-8",
    "cache-control": "no-cache",
  });

  await succeeds(publish(dir, args));
  // Two pages of files, and the records of releases before and after.
  expect([writes(), state.log.filter((line) => line === "GET /site/").length]).toEqual([[], 4]);

  write(dir, images(2, 100));
  build(dir, "web --public -o p.zip --no-cache");
  const cutOff = publish(dir, args);
  state.interfere = () => writes().length === 60 && cutOff.child.kill("SIGKILL") && "cut";
  expect((await cutOff.exited)[1]).toBe("SIGKILL");
  expect(await shown()).toEqual(["image 0 of 1", "image 1 of 1", "image 99 of 1"]);

  state.interfere = () => false;
  await succeeds(publish(dir, `${args} --keep 1`));
  expect(await shown()).toEqual(["image 0 of 2", "image 1 of 2", "image 99 of 2"]);
  expect(writes().filter((line) => line.startsWith("PUT /site/www/asset/")).length).toBeLessThan(70);
  expect([(await fetch(url)).status, writes().filter((line) => line.startsWith("DELETE")).length]).toEqual([404, 100]);
});

test("a bucket that does not exist is an error that names it", async () => {
  const dir = folder({ "web/a.txt": "" });
  build(dir, "web --public -o p.zip");
  const running = (await store()).publish(dir, "p.zip --to s3://absent");
  expect([(await running.exited)[0], running.output()]).toEqual([
    1,
    expect.stringMatching(/error: s3:\/\/absent\/: cannot list \(.*does not exist/),
  ]);
});

function smallPack() {
  const dir = folder({
    "web/a.txt": "a",
    config:
      "[profile other]\nregion = eu-west-3\naws_access_key_id = S3RVER\naws_secret_access_key = S3RVER\n[default]\nregion = fr-par\n",
  });
  build(dir, "web --public -o p.zip");
  return dir;
}

const regionOf = (req) => req.headers.authorization.split("/")[2];
const refuse = (res, status, code, headers) =>
  res.writeHead(status, headers).end(`<Error><Code>${code}</Code><Message>No.</Message></Error>`);

test.for([
  [{}, "fr-par"],
  [{ AWS_PROFILE: "other" }, "eu-west-3"],
  [{ AWS_CONFIG_FILE: "none" }, "us-east-1"],
])("with --endpoint and %j, requests are signed for %s", async ([env, region]) => {
  const { state, publish } = await store();
  const regions = new Set();
  state.before = (req) => regions.add(regionOf(req));
  await publish(smallPack(), "p.zip --to s3://site/www", { AWS_CONFIG_FILE: "config", ...env }).exited;
  expect([...regions]).toEqual([region]);
});

test("a bucket in another region is followed there, or the region is named", async () => {
  const { state, publish } = await store();
  const moved = (res) => refuse(res, 301, "PermanentRedirect", { "x-amz-bucket-region": "eu-north-1" });
  state.interfere = (req, res) => regionOf(req) !== "eu-north-1" && moved(res);
  await succeeds(publish(smallPack(), "p.zip --to s3://site/www"));
  state.interfere = (_, res) => moved(res);
  const failing = publish(smallPack(), "p.zip --to s3://site/www");
  await failing.exited;
  expect(failing.output()).toContain("The bucket is in the region eu-north-1.");
});

test("a request that is refused for clock skew is signed again by the store's clock", async () => {
  const { state, publish } = await store();
  const ahead = new Date(Date.now() + 600_000);
  const times = [];
  state.interfere = (req, res) =>
    times.push(req.headers["x-amz-date"]) === 1 &&
    refuse(res, 403, "RequestTimeTooSkewed", { date: ahead.toUTCString() });
  await succeeds(publish(smallPack(), "p.zip --to s3://site/www"));
  expect(times[1].slice(0, 13) >= ahead.toISOString().replace(/[-:]/g, "").slice(0, 13)).toBe(true);
});

test.for([
  ["deletes it after the other run has ended", "a2", (req) => req.method === "DELETE", "b"],
  ["deletes it between the other's look and its claim", "b", (req) => req.method === "PUT", "a2"],
])("a file that two namespaces share stays, though one run %s", async ([, held, isHeldAt, other]) => {
  const { state, publish, fetch } = await store();
  const dir = folder({ "a1/x.txt": "shared", "a2/x.txt": "newer", "b/y.txt": "shared" });
  for (const name of ["a1", "a2", "b"]) build(dir, `${name} --public -p ${name[0]} -o ${name}.zip`);
  const release = (name) => succeeds(publish(dir, `${name}.zip --to s3://site/www --prefix / --keep 1`));
  await release("a1");
  state.before = async (req) => {
    if (!isHeldAt(req)) return;
    state.before = () => {};
    await release(other);
  };
  await release(held);
  const map = JSON.parse((await fetch("/zassets-map.json")).text);
  expect(await fetch(map.b["y.txt"])).toMatchObject({
    text: "shared",
    headers: { "cache-control": expect.stringContaining("immutable") },
  });
});

test("a + in a folder URL is escaped, since S3 reads it as a space", async () => {
  const { publish, fetch } = await store();
  const dir = folder({ "web/lib/a+b.js": "var own = document.currentScript.src;" });
  build(dir, "web --public -o p.zip");
  await succeeds(publish(dir, "p.zip --to s3://site/www --prefix /"));
  const url = JSON.parse((await fetch("/zassets-map.json")).text).p["lib/a+b.js"];
  expect([url.slice(17), (await fetch(url)).status]).toEqual(["/lib/a%2Bb.js", 200]);
});

test("a prebuilt file goes again when its bytes change, with a warning, and when it stops being immutable", async () => {
  const { publish, fetch } = await store();
  const dir = folder();
  const release = async (text, flags) => {
    write(dir, { "out/assets/a.js": text });
    build(dir, `out --prebuilt --no-cache -o p.zip${flags}`);
    const running = publish(dir, "p.zip --site --to s3://site/www");
    await succeeds(running);
    const { text: sent, headers } = await fetch("/assets/a.js");
    return [sent, headers["cache-control"].includes("immutable"), running.output().includes("may hold the old one")];
  };
  expect(await release("one", " --immutable assets/")).toEqual(["one", true, false]);
  expect(await release("two", " --immutable assets/")).toEqual(["two", true, true]);
  expect(await release("two", "")).toEqual(["two", false, false]);
});
