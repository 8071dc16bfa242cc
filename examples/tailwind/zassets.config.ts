import { defineConfig } from "zassets/compile";

const site = { inputs: ["web"], refine: true, embed: true, public: true, package: "site" };
// The templates are packed too, and are not public.
const views = { inputs: ["views"], embed: true, var: "Views" };

export default defineConfig({
  packs: {
    site: { ...site, output: "site.gen.js" },
    views: { ...views, output: "views.gen.js" },
    "site-live": { ...site, debug: true, output: "site.live.gen.js" },
    "views-live": { ...views, debug: true, output: "views.live.gen.js" },
  },
});
