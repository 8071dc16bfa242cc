import { readdirSync } from "node:fs";
import sharp from "sharp";
import { expect, test } from "vitest";
import { compile, installed, read } from "../../../support/project.js";

/** At 96 pixels, no pixel's opacity may move by more than this, of 255. Rounding a coordinate shifts anti-aliasing a little. */
const TOLERANCE = 16;

const opacities = (svg) =>
  sharp(svg, { density: 288 }).resize(96, 96, { fit: "fill" }).ensureAlpha().extractChannel("alpha").raw().toBuffer();

test.for(["@mdi/svg/svg", "@fortawesome/fontawesome-free/svgs/solid"])(
  "refining 200 icons of %s leaves their pixels the same",
  async (set) => {
    const all = readdirSync(installed(set)).sort();
    const names = Array.from({ length: 200 }, (_, index) => all[Math.floor((index * all.length) / 200)]);
    // svgo moves this one off the canvas.
    if (set.startsWith("@mdi")) names[0] = "cryengine.svg";
    const icons = Object.fromEntries(names.map((name) => [name, read(installed(set), name)]));
    const { pack, warnings } = await compile(icons);
    expect(warnings).toEqual([]);
    expect(pack.size).toBeLessThan(Buffer.concat(Object.values(icons)).length);
    for (const name of names) {
      const [before, after] = await Promise.all([opacities(icons[name]), opacities(pack.read(name))]);
      expect(before.some((value) => value > 0)).toBe(true);
      expect(
        before.reduce((most, value, at) => Math.max(most, Math.abs(value - after[at])), 0),
        name,
      ).toBeLessThanOrEqual(TOLERANCE);
    }
  },
);
