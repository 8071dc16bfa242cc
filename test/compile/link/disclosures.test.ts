import { generateKeyPairSync } from "node:crypto";
import { expect, test } from "vitest";
import { build, project } from "../../support/project.js";

test("a private key, and data from outside the inputs, are each a warning", () => {
  const key = generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey.export({ type: "pkcs8", format: "pem" });
  const dir = project({
    "web/index.html": '<a href="../config/prod.json">a</a>',
    "web/tls.pem": key,
    "config/prod.json": "{}",
  });
  const { stderr } = build(dir, "web -r -o p.zip");
  expect(stderr).toMatch(/warning: web\/tls\.pem:1: .*private key/);
  expect(stderr).toMatch(/warning: config\/prod\.json:1: .*outside the inputs/);
});
