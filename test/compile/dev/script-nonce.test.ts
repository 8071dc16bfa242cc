import { expect, test, vi } from "vitest";
import { liveReload } from "zassets/dev";
import { openPage } from "../../support/browser.js";
import { listen } from "../../support/http.js";

const NONCE = "script-src 'nonce-abc123' 'strict-dynamic'";
test.for([
  ["a nonce in a header", { "content-security-policy": `style-src 'nonce-other'; ${NONCE}` }, ""],
  ["a nonce in a <meta>", {}, `<meta http-equiv="Content-Security-Policy" content="${NONCE}">`],
  ["only hashes", { "content-security-policy": `script-src 'sha256-${"A".repeat(43)}=' 'strict-dynamic'` }, ""],
])("the reload script runs under a policy with %s", async ([, more, head], context) => {
  const [headers, html] = [{ "content-type": "text/html", ...more }, `<!doctype html>${head}<p>page`];
  const origin = await listen((req, res) => liveReload(req, res, () => res.writeHead(200, headers).end(html)));
  const { requests, problems } = await openPage(context, origin);
  await vi.waitFor(() => expect(requests).toContain(`${origin}/.zassets/events`), { timeout: 5000 });
  expect(problems).toEqual([]);
  const response = await liveReload.fetch(new Request(origin), () => new Response(html, { headers }));
  const [, nonce] = /<script .* nonce="(.*?)"/.exec(await response.text());
  expect(`${response.headers.get("content-security-policy")}${head}`).toContain(`'nonce-${nonce}'`);
});
