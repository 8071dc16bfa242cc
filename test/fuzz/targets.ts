import assert from "node:assert";
import { PublicFS } from "../../public/public-fs.js";
import { acceptedCodings } from "../../src/http/accept-encoding.js";
import { parseRange } from "../../src/http/range.js";
import { parseManifest } from "../../src/pack/manifest.js";
import { formatSumTable, parseSumTable } from "../../src/pack/sum-table.js";
import { Store } from "../../src/store.js";
import { handMadeZip } from "../support/zips.js";

const HASH = "0123456789abcdef";
const FILES = {
  "a.css": "a{b:url(b.js)}".repeat(9),
  "b.js": "import './c.js'",
  "c.js": "",
  "i.html": '<img src="b.js">',
};
const MANIFEST = JSON.stringify({
  version: 1,
  algorithm: "xxh64",
  hash: HASH,
  files: [
    { path: "a.css", hash: HASH, source: "a.scss", references: ["b.js"] },
    { path: "b.js", hash: HASH, module: true, imports: ["c.js"], styles: "a.css" },
    { path: "c.js", hash: HASH, folder: true },
    { path: "i.html", hash: HASH, slots: [{ start: 10, end: 14, fill: "url", target: "b.js" }] },
  ],
  cycles: [["b.js", "c.js"]],
});
const packWith = (manifest) =>
  handMadeZip(Object.entries({ ...FILES, ".zassets/manifest.json": manifest }).map(([name, data]) => ({ name, data })));

/** The same zip with zip64 end records. */
function asZip64(zip) {
  const end = zip.subarray(-22);
  const [record, locator] = [Buffer.alloc(56), Buffer.alloc(20)];
  record.write("PK\x06\x06,");
  for (const [at, value] of [
    [24, end.readUInt16LE(8)],
    [32, end.readUInt16LE(10)],
    [40, end.readUInt32LE(12)],
    [48, end.readUInt32LE(16)],
  ])
    record.writeUInt32LE(value, at);
  locator.write("PK\x06\x07");
  locator.writeUInt32LE(zip.length - 22, 8);
  return Buffer.concat([zip.subarray(0, -22), record, locator, end]);
}

function withExtraFields() {
  const extra = Buffer.from(`0100${"1800"}${"00".repeat(24)}55540500010000006075700600010000000078`, "hex");
  return handMadeZip([
    { name: "a.css", data: FILES["a.css"], extra },
    { name: Buffer.from([0x82]), data: "" },
  ]);
}

/** Runs `step`. One of our errors is a right answer; any other is a find. */
export function orOurError(step) {
  try {
    return step();
  } catch (error) {
    if (error.name !== "ZassetsError") throw error;
  }
}

const WRITTEN = new Set([...Object.values(FILES), MANIFEST]);

/** Each parser: inputs to start from, words to splice in, and what has to hold for any input. */
export const TARGETS = {
  zip: {
    seeds: [packWith(MANIFEST), asZip64(packWith('{"version":1}')), withExtraFields(), handMadeZip([])],
    words: [
      "PK\x05\x06",
      "PK\x06\x06",
      "PK\x06\x07",
      "PK\x01\x02",
      "PK\x03\x04",
      "\xff\xff\xff\xff",
      "\xff\xff",
      "\0\0\0\0",
      "\x01\0\x08\0",
      "../",
      "\\",
    ],
    check(bytes) {
      const store = Store.fromBytes(bytes);
      for (const path of store.list()) {
        orOurError(() => {
          const asset = store.open(path);
          assert(!Number.isNaN(asset.mtime?.getTime()));
          assert(WRITTEN.has(asset.bytes().toString()) || asset.bytes().toString() === '{"version":1}', "wrong bytes");
          asset.gzipBytes();
        });
      }
    },
  },
  manifest: {
    seeds: [MANIFEST, '{"version":1}'],
    words: [
      "null",
      "[]",
      "{}",
      "-1",
      "1e99",
      "true",
      '""',
      '"__proto__"',
      '"../x"',
      '"\\ud800"',
      '"linked":true,',
      '"folder":1,',
      '"slots":[],',
      '"integrity"',
      '"folder"',
    ],
    check(bytes) {
      parseManifest(bytes.toString(), "pack");
      const names = new PublicFS();
      names.register("site", Store.fromBytes(packWith(bytes)));
      for (const path of [...Object.keys(FILES), "a.scss"]) {
        orOurError(() => assert.match(names.name("site", path), /^\/asset\/[\w./%]+$/));
        orOurError(() => names.tag("site", path));
      }
      for (const name of names.list()) names.read(name);
    },
  },
  "sum table": {
    seeds: [`${HASH} *a b.txt\n\\${HASH}  x\\ny\\\\z\r\n`, Buffer.from(`\ufeff${HASH} *é\r\n`, "utf16le")],
    words: ["\n", "\r", "\\", " *", "  ", HASH, "\xef\xbb\xbf", "\xff\xfe", "../", "#", "/"],
    check(bytes) {
      const table = parseSumTable(bytes, "sum.md5");
      for (const hash of table.values()) assert.match(hash, /^[0-9a-f]+$/);
      assert.deepEqual(parseSumTable(Buffer.from(formatSumTable(table)), "again"), table);
    },
  },
  range: {
    seeds: ["bytes=0-0", "bytes=-8, 200-", "bytes=10-99"],
    words: ["-", ",", " ", "0", "100", "9".repeat(400), "1e3", "0x1", "bytes=", "\t"],
    check(bytes) {
      for (const size of [0, 1, 100]) {
        const span = parseRange(bytes.toString("latin1"), size);
        if (typeof span === "object")
          assert(
            Number.isInteger(span.start + span.end) && span.start >= 0 && span.start < span.end && span.end <= size,
          );
      }
    },
  },
  "accept-encoding": {
    seeds: ["gzip, deflate, br", "br;q=0.5, *;q=0, identity;q=1.000"],
    words: [";", ",", "q=", "q=0", ".", "*", "gzip", "br", "__proto__", " ", "NaN", "-1"],
    check(bytes) {
      const field = bytes.toString("latin1");
      const codings = acceptedCodings(field);
      assert.equal(new Set(codings).size, codings.length);
      for (const coding of codings)
        assert(coding === "identity" || field.includes("*") || field.toLowerCase().includes(coding));
      assert(!acceptedCodings(`${field},gzip;q=0`).includes("gzip"));
    },
  },
};

/** A seeded source of whole numbers below a bound. */
export function randomFrom(seed) {
  let state = seed >>> 0 || 1;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

/** One of a target's seeds, after a few random changes. */
export function generate({ seeds, words }, random) {
  let bytes = Buffer.from(seeds[random(seeds.length)]);
  for (let changes = 1 + random(4); changes > 0; changes--) {
    const [at, from] = [random(bytes.length + 1), random(bytes.length + 1)];
    const piece = [
      Buffer.from(words[random(words.length)], "latin1"),
      Buffer.of(random(256)),
      bytes.subarray(from, from + random(60)),
      Buffer.alloc(0),
    ][random(4)];
    const value = /^(?:"[^"]*"|\w+)/.exec(bytes.toString("latin1", at, at + 40))?.[0].length ?? 0;
    const replaced = [piece.length, piece.length, 0, value, random(30)][random(5)];
    bytes = Buffer.concat([bytes.subarray(0, at), piece, bytes.subarray(at + replaced)]);
  }
  return bytes;
}
