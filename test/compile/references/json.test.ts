import { expect, test } from "vitest";
import { blobs, linked } from "../../support/public.js";

test.for(["app.webmanifest", "manifest.json"])(
  "the web manifest %s keeps its path, and its icons get public names",
  async (name) => {
    const manifest =
      '{"start_url":"index.html","icons":[{"src":"img\\/a.gif"}],"shortcuts":[{"url":"x","icons":[{"src":"/img/a.gif"}]}]}';
    const { shown } = await linked({
      "index.html": `<link rel="manifest" href="${name}">`,
      [name]: manifest,
      ...blobs("img/a.gif"),
    });
    expect(await shown("index.html")).toContain(`href="${name}"`);
    expect(await shown(name)).toBe(manifest.replace(/"(\/img|img\\)\/a\.gif"/g, '"«img/a.gif»"'));
  },
);
