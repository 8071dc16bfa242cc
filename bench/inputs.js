import { cpSync } from "node:fs";
import { join } from "node:path";
import { BOOTSTRAP_PACKAGES, BOOTSTRAP_SITE } from "../test/support/bootstrap-site.js";
import { BENCH, workspace } from "./measure.js";

/** A project whose `web` is the Bootstrap, Font Awesome and KaTeX page of the tests. */
export function siteWorkspace() {
  return workspace(
    Object.fromEntries(Object.entries(BOOTSTRAP_SITE).map(([path, text]) => [`web/${path}`, text])),
    BOOTSTRAP_PACKAGES,
  );
}

/** Adds the 7,447 icons of @mdi/svg to a project, as `icons`. */
export function withIcons(dir) {
  cpSync(join(BENCH, "node_modules/@mdi/svg/svg"), join(dir, "icons"), { recursive: true });
  return dir;
}
