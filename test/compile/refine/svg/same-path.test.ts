import { readdirSync } from "node:fs";
import svgpath from "svgpath";
import { expect, test } from "vitest";
import { isSamePath } from "../../../../compile/refine/svg/same-path.js";
import { installed, read } from "../../../support/project.js";

test.for([
  ["M1 1L5 1L5 9Z", "m1 1h4v8z", true],
  ["M0 0C1 1 2 1 3 0C4 -1 5 -1 6 0", "m0 0c1 1 2 1 3 0s2-1 3 0", true],
  ["M0 0Q1 1 2 0Q3 -1 4 0A2 3 0 0 1 8 8", "m0 0q1 1 2 0t2 0a2 3 0 0 1 4 8", true],
  ["M0 0C1 1 2 1 3 0C4 -2 5 -1 6 0", "m0 0c1 1 2 1 3 0s2-1 3 0", false],
  ["M9 9M9 8L1 1", "m0-1l-8-7", false],
  ["M0 0A2 3 0 0 1 8 8", "M0 0A2 3 0 1 1 8 8", false],
  ["M.5.5 1e1-2E-1,+3 4", "M0.5 0.5L10 -0.2L3 4", true],
  ["m1 1 2 2z m1 0\n\th1 1", "M1 1L3 3ZM2 1L3 1L4 1", true],
  ["M0 0a1 1 0 011 1", "M0 0A1 1 0 0 1 1 1", true],
  ["M0 0L1 1L2", "M0 0L1 1", false],
  ["M0 0z 1 1", "M0 0z 1 1", false],
  ["M0 0A1 1 0 2 1 1 1", "M0 0A1 1 0 2 1 1 1", false],
  ["M0 0L1e 1", "M0 0L1 1", false],
  ["M0 0X1 1", "M0 0X1 1", false],
  ["L1 1", "L1 1", false],
])("whether %s is %s: %s", ([before, after, expected]) => expect(isSamePath(before, after, 0.003)).toBe(expected));

test("every Font Awesome path is the same as svgpath's long form of it, and not as a shifted one", () => {
  const set = installed("@fortawesome/fontawesome-free/svgs/solid");
  for (const name of readdirSync(set)) {
    const data = / d="([^"]+)"/.exec(read(set, name))[1];
    expect(isSamePath(data, svgpath(data).abs().unshort().toString(), 1e-9), name).toBe(true);
    expect(isSamePath(data, svgpath(data).translate(0, 0.01).toString(), 0.003), name).toBe(false);
  }
});
