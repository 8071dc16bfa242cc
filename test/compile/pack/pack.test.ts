import { createHash } from "node:crypto";
import { chmodSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import AdmZip from "adm-zip";
import { expect, test } from "vitest";
import { Store } from "zassets";
import { noise, png } from "../../support/images.js";
import { build, CLI, folder, needs, project, read, run, under } from "../../support/project.js";
import { PROSE } from "../../support/served-pack.js";

test("the executable bit is kept, and other mode bits are not", () => {
  const dir = folder({ "web/run.sh": "", "web/a.txt": "" });
  chmodSync(join(dir, "web/run.sh"), 0o700);
  chmodSync(join(dir, "web/a.txt"), 0o600);
  build(dir, "web -o out.zip");
  const store = Store.fromArchive(join(dir, "out.zip"));
  expect([store.open("run.sh").mode, store.open("a.txt").mode]).toEqual([0o755, 0o644]);
  store.extract(join(dir, "x"));
  expect(statSync(join(dir, "x/run.sh")).mode & 0o777).toBe(0o755);
});

test.for([
  ["", {}, undefined],
  ["", { SOURCE_DATE_EPOCH: "1700000001" }, "2023-11-14T22:13:21.000Z"],
  ["--mtime 2021-02-03T04:05:07", { TZ: "Asia/Tokyo" }, "2021-02-03T04:05:07.000Z"],
  ["--mtime keep", {}, "2001-09-09T01:46:41.000Z"],
])("times with %s %o", ([flags, env, time]) => {
  const dir = folder({ "web/a.txt": "" });
  utimesSync(join(dir, "web/a.txt"), 1e9 + 1, 1e9 + 1);
  build(dir, `web -o out.zip ${flags}`.trim(), { env: { SOURCE_DATE_EPOCH: "", ...env } });
  expect(Store.fromArchive(join(dir, "out.zip")).open("a.txt").mtime?.toISOString()).toBe(time);
});

test.for(["sha256", "md5"])("unzip opens a pack, and %ssum accepts its table", (algorithm, context) => {
  const dir = folder(
    under("web", {
      "a b.txt": PROSE,
      "css/é.css": "a { b: url(../x.bin) }",
      "x.bin": noise(99),
      "back\\slash": "",
      "en:home.txt": "en",
    }),
  );
  build(dir, `web -r --sum ${algorithm} -o out.zip`);
  expect(run(needs(context, "unzip"), ["-q", "out.zip", "-d", "out"], dir, { env: { LC_ALL: "C.UTF-8" } }).status).toBe(
    0,
  );
  const checked = run(needs(context, `${algorithm}sum`), ["-c", `sum.${algorithm}`], join(dir, "out"));
  expect([checked.status, checked.stdout.match(/: OK$/gm).length]).toEqual([0, 5]);
});

test.for(["", "--debug"])(
  "builds from different folders, zones, umasks and job counts give the same bytes %s",
  async (flag) => {
    const files = {
      "index.html": '<!doctype html><link rel="stylesheet" href="a.scss"><script type="module" src="a.ts"></script>',
      "a.scss": '@use "katex/dist/katex.min"; a { b: url(i.png) }',
      "a.ts":
        'import "./shared"; import("./lazy"); import "@popperjs/core"; console.log(new URL("./i.png", import.meta.url));',
      "b.ts": 'import "./shared";',
      "shared.ts": "console.log(1); export {};",
      "lazy.ts": "export default 2;",
      "i.png": await png(),
    };
    const packs = [
      ["web", "UTC", "022", 1],
      ["deep/er/web", "Pacific/Kiritimati", "077", 4],
    ].map(([input, TZ, umask, jobs]) => {
      const dir = project(under(input, files), ["katex", "@popperjs/core"]);
      const command = `umask ${umask}; "${process.execPath}" "${CLI}" ${input} -r -o out.zip --no-brotli --jobs ${jobs} ${flag}`;
      expect(run("sh", ["-c", command], dir, { env: { TZ } }).status).toBe(0);
      return new AdmZip(read(dir, "out.zip"))
        .getEntries()
        .map((entry) => [entry.entryName, entry.getData().toString("latin1").slice(0, 4000)])
        .concat([["zip", createHash("md5").update(read(dir, "out.zip")).digest("hex")]]);
    });
    expect(packs[1]).toEqual(packs[0]);
  },
);

test("an entry is deflated, and gets a brotli copy, only where that is smaller", () => {
  const dir = folder(
    under("web", { "long.txt": PROSE, "short.txt": "aaaaaaaaaa".repeat(50), "noise.bin": noise(5000) }),
  );
  build(dir, "web -o out.zip");
  const zip = new AdmZip(read(dir, "out.zip"));
  expect(Object.fromEntries(zip.getEntries().map(({ entryName, header }) => [entryName, header.method]))).toEqual({
    "long.txt": 8,
    "short.txt": 8,
    "noise.bin": 0,
    ".zassets/br/long.txt": 0,
    ".zassets/manifest.json": 0,
  });
  expect(brotliDecompressSync(zip.readFile(".zassets/br/long.txt")).toString()).toBe(PROSE);
  build(dir, "web -o out.zip --no-brotli");
  expect(new AdmZip(read(dir, "out.zip")).getEntry(".zassets/br/long.txt")).toBeNull();
});

test("large files are packed through a stream, deflated or not", (context) => {
  const [text, video] = [Buffer.alloc(17_000_000, PROSE), Buffer.alloc(17_000_000, noise(1_000_003))];
  const dir = folder({ "web/log.txt": text, "web/video.bin": video });
  build(dir, "web -o out.zip --sum md5");
  expect(run(needs(context, "unzip"), ["-tq", "out.zip"], dir).status).toBe(0);
  const store = Store.fromArchive(join(dir, "out.zip"));
  expect([store.open("log.txt").gzipBytes()?.length < 200_000, store.open("video.bin").gzipBytes()]).toEqual([
    true,
    undefined,
  ]);
  store.extract(join(dir, "x"));
  expect([read(dir, "x/log.txt").equals(text), read(dir, "x/video.bin").equals(video)]).toEqual([true, true]);
});
