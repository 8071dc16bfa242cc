import { type Browser, chromium, type Page } from "playwright-core";
import { afterFile } from "./after-file.js";
import { listen } from "./http.js";
import { compile, needs } from "./project.js";
import { registered } from "./public.js";

const NAMES = ["google-chrome", "google-chrome-stable", "chrome", "chromium-browser", "chromium"];
const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
// Chromium's own address bar is two web pages for each profile, which cost twice what all the rest of it does.
// This list takes the place of Playwright's, so it repeats what matters of that.
const UNWANTED = [
  ...["WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup", "AimEnabled", "LensOverlay", "MediaRouter"],
  ...["OptimizationHints", "NetworkTimeServiceQuerying", "PreconnectToSearch", "HttpsUpgrades", "PaintHolding"],
  ...["AvoidUnnecessaryBeforeUnloadCheckSync", "AvoidCorsURLLoaderRestartOnRedirect", "DestroyProfileOnBrowserClose"],
];
// Whatever a page asks for, only this machine is ever reached.
const LOCAL_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1";

let launching: Promise<Browser> | undefined;
let sharedTab: Page | undefined;

function launch(executablePath) {
  afterFile(async () => {
    const launched = launching;
    [launching, sharedTab] = [];
    await (await launched).close();
  });
  return chromium.launch({ executablePath, args: [...QUIET, `--disable-features=${UNWANTED}`, LOCAL_ONLY] });
}

/**
 * Opens a page in a fresh profile. `problems` gathers its errors and failed requests; `requests` all that it asked for.
 * A profile costs more than a small site takes to test, so those that store nothing can share a tab with `isShared`.
 */
export async function openPage(context, url, { isShared = false, ...options } = {}) {
  const remedy = "Install Chrome or Chromium (on Debian: apt-get install chromium), or set CHROME_PATH.";
  const executablePath = needs(context, process.env.CHROME_PATH || NAMES, remedy);
  launching ??= launch(executablePath);
  const newTab = async () =>
    (await (await launching).newContext({ viewport: { width: 1100, height: 800 }, ...options })).newPage();
  if (isShared) sharedTab ??= await newTab();
  const page = isShared ? sharedTab : await newTab();
  const profile = page.context();
  const [problems, requests] = [[], []];
  const report = (text) => text.includes("favicon.ico") || problems.push(text);
  const listeners = [
    [page, "pageerror", (error) => report(`error: ${error.message}`)],
    [
      page,
      "console",
      (message) => message.type() === "error" && report(`console: ${message.text()} ${message.location().url}`),
    ],
    [profile, "request", (request) => requests.push(request.url())],
    [
      profile,
      "requestfailed",
      (request) => request.failure().errorText.includes("ABORTED") || report(`failed: ${request.url()}`),
    ],
    [profile, "response", (response) => response.status() >= 400 && report(`${response.status()}: ${response.url()}`)],
  ];
  for (const [emitter, event, listener] of listeners) emitter.on(event, listener);
  context.onTestFinished(async () => {
    for (const [emitter, event, listener] of listeners) emitter.off(event, listener);
    if (!isShared) await profile.close();
  });
  await page.goto(url);
  return { page, problems, requests };
}

/**
 * Compiles a site, serves it through `publicSite`, and opens it, in the shared tab unless it says otherwise.
 * With `cdn`, public names come from a second origin.
 */
export async function openSite(context, files, { cdn, isShared = true, path = "/", ...options } = {}) {
  const compiled = await compile(files, options);
  const names = registered(compiled.pack);
  if (cdn) names.setPrefix(`${await listen(names.handler)}/cdn/`);
  const origin = await listen(names.site("site"));
  return { ...compiled, names, origin, ...(await openPage(context, origin + path, { isShared })) };
}

/** Waits until the page has set `window.result`, and returns that. */
export async function resultOf({ page, problems }) {
  const handle = await page
    .waitForFunction(() => window.result, undefined, { timeout: 15_000 })
    .catch(() => {
      throw new Error(`The page set no result. ${problems.join("\n")}`);
    });
  return handle.jsonValue();
}

export const styleOf = (page, selector, property) =>
  page.$eval(selector, (element, name) => getComputedStyle(element).getPropertyValue(name), property);
