// One pack works wherever it is mounted, under a policy that trusts only nonces.

import { randomBytes } from "node:crypto";
import express from "express";
import { describe, expect, test } from "vitest";
import { PublicFS } from "zassets";
import { openPage, resultOf } from "../support/browser.js";
import { listen } from "../support/http.js";
import { build, packIn, project, under } from "../support/project.js";
import { expectSuccess, viteCommand } from "../support/vite.js";

const dir = project(
  under("web", {
    "index.html":
      '<!doctype html><html><head><link rel="icon" href="data:,"><style>a{top:1px}</style><script type="module" src="./main.js"></script></head><body><a href="#end">a</a></body></html>',
    "main.js": `import "./main.css";
      const { textContent, dataset } = document.getElementById("zassets-data"), link = document.querySelector("a");
      await import("./lazy.js");
      const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
      link.click();
      const { top, left, right } = getComputedStyle(link);
      worker.onmessage = ({ data }) => { window.result = [JSON.parse(textContent), dataset.base, top + left + right, data, location.pathname + location.hash] };`,
    "main.css": "a { left: 2px }",
    "lazy.js": 'import "./lazy.css"; export const a = console.log("lazy");',
    "lazy.css": "a { right: 3px }",
    "worker.js": 'postMessage("worked"); export {};',
  }),
);
const PACKS = {
  Vite() {
    expectSuccess(viteCommand("vite", dir, "web", "--base", "./", "--outDir", "../out"));
    build(dir, "out --prebuilt -o p.zip");
  },
  zassets: () => build(dir, "web --refine -o p.zip"),
};

describe.for(Object.keys(PACKS))("a pack that %s built", (tool) => {
  let pack;
  test.for([
    ["/", "/", "/"],
    ["/admin", "/admin/", "/admin/jobs/1"],
    ["/t/:team", "/t/red/", "/t/red/jobs/example.org/"],
    ["a proxy", "/outer/", "/outer/jobs/1"],
  ])("works under %s", async ([mount, base, path], context) => {
    if (!pack) PACKS[tool]();
    pack ??= packIn(dir);
    const isProxied = mount === "a proxy";
    const options = {
      spa: true,
      data: async () => ({ user: "</script>" }),
      nonce: (_req, res) => res.locals.nonce,
      ...(isProxied && { base }),
    };
    const app = express().use((_req, res, next) => {
      const nonce = randomBytes(16).toString("base64");
      res.locals.nonce = nonce;
      res.setHeader(
        "Content-Security-Policy",
        `script-src 'nonce-${nonce}' 'strict-dynamic'; style-src 'nonce-${nonce}'`,
      );
      next();
    });
    app.use(isProxied ? "/" : mount, new PublicFS().app(pack, options));
    const proxy = (req, res) =>
      req.url.startsWith(base)
        ? app(Object.assign(req, { url: req.url.slice(base.length - 1) }), res)
        : res.writeHead(404).end();
    const opened = await openPage(context, (await listen(isProxied ? proxy : app)) + path);
    expect([await resultOf(opened), opened.problems]).toEqual([
      [{ user: "</script>" }, base, "1px2px3px", "worked", `${path}#end`],
      [],
    ]);
  });
});
