// Opens sites that others wrote, from disk and from a refined pack, and compares errors, failed requests, text and pixels.
// It downloads npm and Debian packages, so it is not part of CI: node bench/real-sites.js [names…]
import { execSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import express from "express";
import sharp from "sharp";
import { PublicFS, Store } from "../dist/index.js";
import { launch } from "./browser.js";

const SITES = JSON.parse(readFileSync(new URL("real-sites.json", import.meta.url), "utf8"));
const CLI = process.env.ZASSETS_CLI ?? fileURLToPath(new URL("../dist/cli.cjs", import.meta.url));
const WORK = join(tmpdir(), "zassets-real-sites");
/** The share of pixels that may differ beyond what two loads from disk do, since photographs are recompressed. */
const PIXEL_TOLERANCE = 0.002;

/** Unpacks a package. A Debian one gets the script libraries that it links to, and loses the links that lead nowhere. */
function unpack(source) {
  const dir = join(WORK, source.replace(/\W/g, "-"));
  if (existsSync(join(dir, "site"))) return join(dir, "site");
  mkdirSync(join(dir, "raw"), { recursive: true });
  const [kind, names] = source.split(":");
  const fetch =
    kind === "npm"
      ? `npm pack --silent ${names} && tar xzf *.tgz -C raw --strip-components 1`
      : `apt-get download ${names} && for f in *.deb; do dpkg -x $f raw; done`;
  execSync(`${fetch} && find raw -xtype l -delete && cp -rL raw site`, { cwd: dir, stdio: "pipe" });
  return join(dir, "site");
}

/** A page may go on writing after its last request, as a search does. One that never stops is given five seconds. */
async function settledText(page) {
  let text;
  for (let tries = 0; tries < 10; tries++) {
    const now = await page.evaluate("document.body?.innerText ?? ''");
    if (now === text) break;
    text = now;
    await page.waitForTimeout(500);
  }
  return text;
}

async function look(browser, listener, path) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  const origin = `http://127.0.0.1:${server.address().port}`;
  const page = await browser.newPage({ viewport: { width: 1000, height: 700 } });
  const seen = { errors: 0, failed: [], requests: 0, immutable: 0 };
  await page.addInitScript("{ let n = 1; Math.random = () => (n = (n * 16807) % 2147483647) / 2147483647 }");
  await page.clock.setFixedTime(1_700_000_000_000);
  page.on("pageerror", () => seen.errors++);
  page.on("response", (response) => {
    if (!response.url().startsWith(origin) || response.url().endsWith("favicon.ico")) return;
    if (response.status() >= 400) seen.failed.push(new URL(response.url()).pathname.split("/").at(-1));
    else if (response.request().resourceType() !== "document") seen.requests++;
    if (response.headers()["cache-control"]?.includes("immutable")) seen.immutable++;
  });
  await page.goto(`${origin}/${path}`);
  // Some pages never stop asking.
  await page.waitForLoadState("networkidle", { timeout: 8000 }).catch(() => {});
  const text = (await settledText(page)).replaceAll(origin, "");
  const pixels = await sharp(await page.screenshot({ animations: "disabled" }))
    .greyscale()
    .raw()
    .toBuffer();
  await page.close();
  server.close().closeAllConnections();
  return { ...seen, failed: [...new Set(seen.failed)].sort().join(), text, pixels };
}

const pixelsApart = (a, b) =>
  a.pixels.filter((value, at) => Math.abs(value - b.pixels[at]) > 40).length / a.pixels.length;

/** A page's text can vary by itself, as with a blinking caret, so it is the same if some load from disk shows it too. */
async function showsFromDisk(text, fromDisk) {
  for (let loads = 0; loads < 6; loads++) if ((await fromDisk()).text === text) return true;
  return false;
}

async function compare(browser, [source, folder, path]) {
  const root = join(unpack(source), folder);
  const zip = join(WORK, "site.zip");
  const built = spawnSync(process.execPath, [CLI, ".", "--refine", "--no-brotli", "--no-cache", "--json", "-o", zip], {
    cwd: root,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  if (built.status !== 0)
    return { differences: [`refused: ${built.stderr.split("\n")[0]}`], warnings: 0, requests: 0, immutable: 0 };
  const names = new PublicFS();
  names.register("site", Store.fromBytes(readFileSync(zip)));
  const fromDisk = () => look(browser, express().use(express.static(root)), path);
  const [disk, packed] = [await fromDisk(), await look(browser, names.site("site"), path)];
  const differences = ["errors", "failed"]
    .filter((key) => disk[key] !== packed[key])
    .map((key) => `${key}: ${String(packed[key]).slice(0, 60)}`);
  if (disk.text !== packed.text && !(await showsFromDisk(packed.text, fromDisk)))
    differences.push(`text: ${JSON.stringify(packed.text.slice(0, 60))}`);
  const apart = pixelsApart(disk, packed);
  if (apart > PIXEL_TOLERANCE && apart > PIXEL_TOLERANCE + pixelsApart(disk, await fromDisk()))
    differences.push(`pixels: ${(apart * 100).toFixed(1)}%`);
  if (disk.requests === 0) differences.push("the page loads nothing, so it shows nothing");
  return { ...packed, differences, warnings: JSON.parse(built.stdout).warnings.length };
}

const browser = await launch();
const results = [];
for (const [name, site] of Object.entries(SITES).filter(
  ([name]) => process.argv.length < 3 || process.argv.includes(name),
)) {
  const result = await compare(browser, site).catch((error) => ({
    differences: [error.message.split("\n")[0]],
    warnings: 0,
    requests: 0,
    immutable: 0,
  }));
  results.push(result);
  console.log(
    `| ${name} | ${result.differences.join("; ") || "same"} | ${result.warnings} | ${result.immutable}/${result.requests} |`,
  );
}
await browser.close();
const total = (key) => results.reduce((sum, result) => sum + result[key], 0);
const same = results.filter(({ differences }) => differences.length === 0).length;
console.log(
  `${same} of ${results.length} are the same; warnings at ${total("warnings")} places; ${Math.round((100 * total("immutable")) / total("requests"))}% of requests are immutable`,
);
if (same < results.length) process.exitCode = 1;
