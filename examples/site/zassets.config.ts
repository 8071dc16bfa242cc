import { defineConfig } from "zassets/compile";

const site = { inputs: ["web"], package: "site", var: "Site", embed: true, refine: true };
const icons = { inputs: ["icons"], package: "icons", var: "Icons", embed: true, refine: true };

// Each folder becomes two modules. `#site` and `#icons` are the live ones under `node --conditions=dev`.
export default defineConfig({
  packs: {
    site: { ...site, output: "site.gen.js", tag: "!dev" },
    icons: { ...icons, output: "icons.gen.js", tag: "!dev" },
    "site-live": { ...site, output: "site.live.gen.js", tag: "dev", debug: true },
    "icons-live": { ...icons, output: "icons.live.gen.js", tag: "dev", debug: true },
  },
});
