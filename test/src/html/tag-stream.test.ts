// A rendered page is changed exactly as the linker changes the same page, however it is cut into chunks.
import fc from "fast-check";
import { expect, test } from "vitest";
import { MemoryFS, PublicFS } from "zassets";
import { Compiler } from "zassets/compile";
import { png } from "../../support/images.js";

const FILES = { "a.png": await png(2, 2), "d/é b.png": await png(3, 3) };
const compiled = (files) => new Compiler({ public: true, cache: false, brotli: false }).compile(new MemoryFS(files));

/** Sends the chunks through the middleware, as a streamed page at `/`. */
async function rewritten(app, chunks) {
  const c = { req: { raw: new Request("http://127.0.0.1/page") }, res: undefined };
  await app.hono(c, async () => {
    c.res = new Response(ReadableStream.from(chunks), { headers: { "Content-Type": "text/html" } });
  });
  return c.res;
}

const url = fc.constantFrom(
  ...["/a.png", "a.png", "./d/../a.png?v=1#x", "/d/é b.png", "/d/%C3%A9%20b.png", " /a.png ", "&#x2F;a.png"],
  ...["/absent.png", "//host/a.png", "https://host/a.png", "data:a.png", "#a.png", "", "/"],
);
const quoted = fc.tuple(url, fc.constantFrom('"', "'", "")).map(([text, quote]) => {
  const mark = quote || (/\s|^$/.test(text) ? '"' : "");
  return mark + text + mark;
});
const tag = fc
  .tuple(
    fc.constantFrom(
      ...[
        "img src",
        "IMG alt='>' SRC",
        'img\nalt="a=\'"/src',
        "video poster",
        "a href",
        "div src",
        "img data-src",
        "object data",
      ],
      ...[
        "link rel=stylesheet href",
        "link rel=canonical href",
        "link rel='preload' as=fetch href",
        "img srcset",
        "img src=x src",
      ],
    ),
    fc.constantFrom("=", " = "),
    quoted,
    fc.constantFrom(">", " >", " />"),
  )
  .map((parts) => `<${parts.join("")}`);
const wrapped = (inner) =>
  fc
    .tuple(
      fc.constantFrom(
        ...["textarea", "title", "xmp", "iframe", "noscript", "template", "p"].map((name) => [
          `<${name}>`,
          `</${name.toUpperCase()} >`,
        ]),
        ["<!--", "-->"],
        ["<!-- ", "--!>"],
        ["<!-->", ""],
        ["<?x ", ">"],
        ["<script type=x>", "</script>"],
        ["<script type=x><!--<script></script>", "--></script>"],
        ["<textarea></textareas>", "</textarea>"],
        ["<svg><title/></svg>", ""],
      ),
      inner,
    )
    .map(([[open, close], text]) => open + text + close);
const piece = fc.oneof(
  tag,
  wrapped(tag),
  quoted.map((value) => `<script src=${value}></script>`),
  quoted.map((value) => `<svg><image href=${value} /></svg>`),
  fc.constantFrom(
    "a < b",
    "ü😀",
    "<",
    "&lt;img src=&quot;/a.png&quot;&gt;",
    `<p style="background: url('/a.png')">`,
    "</p x='<img src=/a.png>'>",
    '<p class="a" hidden style="background: url(/a.png)">',
    '<p title="<img src=/a.png>">',
    '<table><tr class="a"><td id="b" background="/a.png"></td><td backGround="/a.png"></td></tr></table>',
  ),
);

test("the rewriter and the linker agree, wherever the chunks end", async () => {
  const page = fc
    .array(piece, { minLength: 4, maxLength: 12 })
    .map((parts) => `<!doctype html><html><body>${parts.join(" ")}`);
  const cuts = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 8 });
  const cases = fc.sample(fc.tuple(page, cuts), { seed: 7, numRuns: 400 });
  const pack = await compiled({
    ...FILES,
    ...Object.fromEntries(cases.map(([text], index) => [`${index}.html`, text])),
  });
  const app = new PublicFS().app(pack);
  let changed = 0;
  for (const [index, [text, sizes]] of cases.entries()) {
    const [bytes, chunks] = [Buffer.from(text), []];
    for (let at = 0; at < bytes.length; at += chunks.at(-1).length)
      chunks.push(bytes.subarray(at, at + sizes[chunks.length % sizes.length]));
    const linked = await (await app.fetch(new Request(`http://127.0.0.1/${index}.html`))).text();
    expect(await (await rewritten(app, chunks)).text(), text).toBe(linked);
    expect(await (await rewritten(app, [bytes])).text(), text).toBe(linked);
    if (linked !== text) changed++;
  }
  expect(changed).toBeGreaterThan(200);
});

test.for(['<img alt="', "<img ", "<!--", "<script>", "<textarea>"])(
  "what follows an endless %s is sent as it comes",
  async (start) => {
    const app = new PublicFS().app(await compiled(FILES));
    let [given, sent, mostHeld] = [0, 0, 0];
    function* endless() {
      yield Buffer.from(start);
      for (; given < 4e6; given += 1000) {
        mostHeld = Math.max(mostHeld, given - sent);
        yield Buffer.alloc(1000, "-< a");
      }
    }
    for await (const chunk of (await rewritten(app, endless())).body) sent += chunk.length;
    expect(sent).toBe(given + start.length);
    expect(mostHeld).toBeLessThan(80_000);
  },
);
