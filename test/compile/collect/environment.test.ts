import { expect, test } from "vitest";
import { build, filesIn, project, read, write } from "../../support/project.js";

test("only public variables reach a pack, in Vite's order, and each is part of the cache key", () => {
  const dir = project({
    "web/a.ts": "console.log(import.meta.env, import.meta.env.SECRET, import.meta.env.VITE_A, VERSION);",
    ".env": "SECRET=hush1\nVITE_A=base\nPUBLIC_B=b-$VITE_A\nVITE_C=$SECRET\n",
    ".env.local": "VITE_A=local",
    ".env.production": "VITE_A=mode\nOTHER=hush2",
  });
  const made = (env = {}, version = "1") => {
    build(dir, `web --refine --sourcemap --define VERSION=${version} -o dist`, { env: { TOKEN: "hush3", ...env } });
    return filesIn(`${dir}/dist`)
      .map((path) => read(dir, "dist", path))
      .join();
  };
  expect(made()).toMatch(/MODE:"production",PROD:!0,SSR:!1,PUBLIC_B:"b-mode".*"mode",1\)/);
  expect(made()).not.toContain("hush");
  expect(made({ VITE_A: "shell" })).toContain('"shell",1)');
  expect(made({}, "2")).toContain('"mode",2)');
  write(dir, { ".env.production.local": "VITE_A=last" });
  expect(made({}, "2")).toContain('"last",2)');
});
