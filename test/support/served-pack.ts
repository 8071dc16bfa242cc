import { fileServer, MemoryFS } from "zassets";
import { Compiler } from "zassets/compile";
import { ADAPTERS } from "./http.js";

/** The bytes 0 to 99. */
export const HUNDRED = Buffer.from(Array.from({ length: 100 }, (_, index) => index));

/** A text that gets compressed forms. */
export const PROSE = "Text that is long enough to be worth compressing. ".repeat(60);

const EMPTY = ["a.mjs", "a.wasm", "a.webmanifest", "a.woff2", "a.CSS", "a.unknown-kind"];

/** A pack with those, two pages, and an empty file of each of several types. */
export const SERVED_PACK = await new Compiler({ sum: "xxh64", cache: false }).compile(
  new MemoryFS({
    "100.bin": HUNDRED,
    "prose.txt": PROSE,
    "index.html": "home",
    "docs/index.html": "docs",
    ...Object.fromEntries(EMPTY.map((path) => [path, ""])),
  }),
);

/** Serves files through one of `ADAPTERS`, and gives the function that asks for them. */
export const serving = (adapter, files = SERVED_PACK, options = undefined) =>
  ADAPTERS[adapter](fileServer(files, options));
