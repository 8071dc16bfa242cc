// Random module graphs run from their sources and from a pack, in a browser, and must do the same.
import fc from "fast-check";
import { expect, test } from "vitest";
import { fileServer, MemoryFS, PublicFS } from "zassets";
import { openPage, resultOf } from "../../../support/browser.js";
import { listen } from "../../../support/http.js";
import { compile } from "../../../support/project.js";

const [MODULES, SHEETS] = [8, 4];
const index = fc.nat(MODULES - 1);
const graphs = fc.record({
  hasRings: fc.boolean(),
  modules: fc.array(
    fc.record({
      imports: fc.uniqueArray(fc.nat(MODULES + SHEETS - 1), { maxLength: 3 }),
      lazy: fc.option(index, { freq: 2 }),
    }),
    { minLength: MODULES, maxLength: MODULES },
  ),
  entries: fc.uniqueArray(index, { minLength: 1, maxLength: 3 }),
  otherPage: index,
});

/** Each pair of sheets sets one property, so the styles tell the whole order. Unbundled, a sheet is a module that applies it. */
function siteOf({ hasRings, modules, entries, otherPage }, isBundled) {
  const pairsOf = (sheet) =>
    Array.from({ length: SHEETS }, (_, other) => `--p${Math.min(sheet, other)}${Math.max(sheet, other)}`);
  const tags = (list) => list.map((entry) => `<script type="module" src="m${entry}.js"></script>`).join("");
  const files = {
    "other.html": tags([otherPage]),
    "index.html": `<!doctype html><script>log = []; later = []; onload = async () => {
      const names = ${JSON.stringify(Array.from({ length: SHEETS }, (_, sheet) => pairsOf(sheet)).flat())};
      const styles = () => names.map((name) => getComputedStyle(document.documentElement).getPropertyValue(name)).join();
      const seen = [styles()];
      for (let turn = 0; turn < ${MODULES}; turn++) for (const [id, load] of later) if (id === turn) { await load(); seen.push(styles()); }
      window.result = { log, seen };
    }</script>${tags(entries)}`,
  };
  for (let sheet = 0; sheet < SHEETS; sheet++) {
    const css = `:root { ${pairsOf(sheet)
      .map((name) => `${name}: s${sheet}`)
      .join(";")} }`;
    if (isBundled) files[`_s${sheet}.css`] = css;
    else
      files[`_s${sheet}.js`] =
        `document.head.append(Object.assign(document.createElement("style"), { textContent: "${css}" }));`;
  }
  for (const [id, { imports, lazy }] of modules.entries()) {
    const paths = imports
      .filter((other) => hasRings || other > id)
      .map((other) => (other < MODULES ? `m${other}.js` : `_s${other - MODULES}.${isBundled ? "css" : "js"}`));
    const load = lazy === null ? "" : `later.push([${id}, () => import("./m${lazy}.js")]);`;
    files[`m${id}.js`] =
      `${paths.map((path) => `import "./${path}";`).join("")} export const id = log.push(${id}); ${load}`;
  }
  return files;
}

test("effects, instances and winning styles are those of the sources, or there is a warning", {
  timeout: 240_000,
}, async (context) => {
  let sources = new MemoryFS();
  const names = new PublicFS();
  const origins = [await listen((req, res) => fileServer(sources)(req, res)), await listen(names.site("site"))];
  const opened = await openPage(context, "about:blank");
  let compared = 0;
  const property = fc.asyncProperty(graphs, async (graph) => {
    const { pack, warnings } = await compile(siteOf(graph, true));
    sources = new MemoryFS(siteOf(graph, false));
    names.register("site", pack, { replace: true });
    const results = [];
    for (const origin of origins) {
      await opened.page.goto(origin);
      results.push(await resultOf(opened));
    }
    expect(results[1].log.toSorted()).toEqual(results[0].log.toSorted());
    expect(warnings.filter((warning) => !graph.hasRings || !warning.includes("runs after"))).toEqual([]);
    if (warnings.length > 0) return;
    compared++;
    expect(results[1]).toEqual(results[0]);
  });
  const numRuns = Number(process.env.GRAPH_RUNS ?? 60);
  await fc.assert(property, { seed: 14, numRuns, endOnFailure: true });
  expect(compared).toBeGreaterThan(numRuns / 2);
});
