import { under } from "./project.js";

/** The files of an installed package. */
export const pkg = (name, manifest, files) =>
  under(`node_modules/${name}`, { "package.json": JSON.stringify({ name, ...manifest }), ...files });

/** The files of the installed package "kit", whose entry is `index.js`. */
export const kit = (files, manifest) => pkg("kit", { main: "index.js", ...manifest }, files);
