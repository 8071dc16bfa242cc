/** What Astro builds for the base /docs/. */
export const ASTRO_SITE = {
  "index.html": '<script type="module" src="/docs/_astro/app.B1x.js"></script>  <!-- kept -->',
  "about.html": "about",
  "404.html": "lost",
  "_astro/app.B1x.js": "export const  a = 1;",
  "logo-a1b2c3d4.svg": "<svg/>",
};
