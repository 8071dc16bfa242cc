// What a visitor waits for and downloads, in Chromium with 150 ms of latency and 10 Mbit/s.
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { PublicFS, Store } from "../dist/index.js";
import { launch } from "./browser.js";
import { siteWorkspace, viteBuild } from "./inputs.js";
import { compare, inTurns, run, state, workspace, zassets } from "./measure.js";

const LATENCY = 150;
const browser = await launch();
const names = new PublicFS();
const server = createServer(names.site("site")).listen(0, "127.0.0.1");
await once(server, "listening");
const origin = `http://127.0.0.1:${server.address().port}/`;
const deploy = (dir, zip) => names.register("site", Store.fromBytes(readFileSync(join(dir, zip))), { replace: true });

/** Vite's output is served by the same handler, as brotli. */
function packVite(dir, zip, build = {}) {
  viteBuild(dir, build);
  zassets(dir, `vite --prebuilt --immutable assets/** -o ${zip}`);
}

/** Loads the page until `ready` holds. A request is in the round after the last one that had ended when it began. */
async function visit(profile, ready) {
  const page = await profile.newPage();
  const session = await profile.newCDPSession(page);
  await session.send("Network.enable");
  await session.send("Network.emulateNetworkConditions", {
    offline: false,
    latency: LATENCY,
    downloadThroughput: 1.25e6,
    uploadThroughput: 1.25e6,
  });
  await page.goto(origin, { waitUntil: "commit" });
  const ms = await (await page.waitForFunction(`(${ready}) && performance.now()`)).jsonValue();
  await page.waitForLoadState("networkidle");
  const entries = await page
    .evaluate(
      "JSON.stringify([...performance.getEntriesByType('navigation'), ...performance.getEntriesByType('resource')])",
    )
    .then(JSON.parse);
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, "visit.png") });
  await page.close();
  // Fonts are the same files from both, except for Font Awesome's, which Vite's build does not find.
  const [document, ...files] = entries.filter(({ name }) => !/\.(?:ico|woff2)$/.test(name));
  const code = files.filter(({ name }) => /\.(?:js|css)\b/.test(name)).sort((a, b) => a.startTime - b.startTime);
  for (const file of code)
    file.round =
      1 +
      Math.max(
        1,
        ...code.filter((other) => other.round && other.responseEnd <= file.startTime).map(({ round }) => round),
      );
  const sum = (list) =>
    list.reduce((total, { transferSize, encodedBodySize }) => total + (transferSize > 0 ? encodedBodySize : 0), 0);
  return {
    ms,
    rounds: Math.max(1, ...code.map(({ round }) => round)),
    bytes: sum([document, ...files]),
    scriptBytes: sum(code.filter(({ name }) => /\.js\b/.test(name))),
  };
}

async function firstVisit(dir, zip, ready, options) {
  deploy(dir, zip);
  const profile = await browser.newContext(options);
  return visit(profile, ready).finally(() => profile.close());
}

async function besideVite(work, dir, ready) {
  zassets(dir, "web --refine -o ours.zip");
  packVite(dir, "vite.zip");
  const seen = {};
  const measure = (name) => async () => {
    seen[name] = await firstVisit(dir, `${name}.zip`, ready);
    return seen[name].ms;
  };
  const times = await inTurns({ ours: measure("ours"), vite: measure("vite") }, 9);
  compare(`${work}: until it has rendered`, times.ours, "Vite", times.vite, "ms", { atMost: 1 });
  compare("Its rounds of scripts and sheets", seen.ours.rounds, "Vite", seen.vite.rounds, "rounds", { atMost: 1 });
  compare("Its bytes, without fonts", seen.ours.bytes, "Vite", seen.vite.bytes, "bytes", { atMost: 1.01 });
}

await besideVite("The site", siteWorkspace(), "document.querySelector('.katex') && document.readyState !== 'loading'");

const ROUTES = Array.from({ length: 20 }, (_, index) => index);
const shared = (label) =>
  `import katex from "katex";\nexport const render = (tex) => "${label}" + katex.renderToString(tex);\n`;
const app = workspace(
  {
    "web/index.html":
      '<!doctype html><html><head><script type="module" src="./main.js"></script></head><body></body></html>',
    "web/main.js": `import { show } from "./show.js"; const routes = [${ROUTES.map((index) => `() => import("./routes/r${index}.js")`)}]; show(""); routes[Number(location.hash.slice(1))]().then((route) => route.open());`,
    "web/show.js": "export function show(html) { document.body.innerHTML = html; }",
    "web/shared.js": shared("one"),
    ...Object.fromEntries(
      ROUTES.map((index) => [
        `web/routes/r${index}.js`,
        `import { render } from "../shared.js"; import { show } from "../show.js"; export const open = () => show(render("x^{${index}}"));`,
      ]),
    ),
  },
  ["katex"],
);
const RENDERED = "document.querySelector('.katex')";
await besideVite("An app of 20 lazy routes", app, RENDERED);

const releases = (number) => {
  zassets(app, `web --refine --integrity ${number === 1 ? "--deltas" : "--previous ours1.zip"} -o ours${number}.zip`);
  packVite(app, `vite${number}.zip`);
  packVite(app, `map${number}.zip`, { chunkImportMap: true });
};
releases(1);
writeFileSync(join(app, "web/shared.js"), shared("two"));
releases(2);
for (const [name, work] of [
  ["ours", "Its scripts after an edit, with deltas and `--integrity`"],
  ["vite", "The same from Vite"],
  ["map", "The same with `build.chunkImportMap`"],
]) {
  const profile = await browser.newContext();
  deploy(app, `${name}1.zip`);
  const first = await visit(profile, RENDERED);
  await pause(1000);
  deploy(app, `${name}2.zip`);
  compare(
    work,
    (await visit(profile, RENDERED)).scriptBytes,
    "the first visit",
    first.scriptBytes,
    "bytes",
    name === "ours" ? { atMost: 0.05 } : {},
  );
  await profile.close();
}

const album = workspace();
run(album, "sh", [
  "-c",
  "apt-get download mate-backgrounds && dpkg -x *.deb raw && mkdir web && ls raw/usr/share/backgrounds/mate/nature/*.jpg | head -6 | xargs cp -t web",
]);
const images = readdirSync(join(album, "web")).map((name) => `<img src="${name}" sizes="100vw" style="width:100%">`);
writeFileSync(
  join(album, "web/index.html"),
  `<!doctype html><meta name="viewport" content="width=device-width">${images.join("")}`,
);
zassets(album, "web --refine -o plain.zip");
const { ms } = zassets(album, "web --refine --responsive *.jpg -o responsive.zip");
const onPhone = (zip) =>
  firstVisit(album, zip, "document.readyState === 'complete'", {
    viewport: { width: 390, height: 844 },
    deviceScaleFactor: 3,
    isMobile: true,
  });
const plain = await onPhone("plain.zip");
compare(
  "Six photographs on a phone, `--responsive`",
  (await onPhone("responsive.zip")).bytes,
  "without it",
  plain.bytes,
  "bytes",
  { atMost: 0.25 },
);
state("Making their copies", ms, "ms");

await browser.close();
server.close();
