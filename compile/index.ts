/// <reference types="node" preserve="true" />

export type { Warning } from "./base/diagnostics.js";
export type { Finding } from "./base/finding.js";
export { Compiler } from "./compiler.js";
export { type ModuleData, renderModule } from "./emit/module.js";
export { type StuffOptions, stuff } from "./executable/stuff.js";
export { type Config, defineConfig } from "./job/config.js";
export { generate } from "./job/generate.js";
export type { GenerateOptions } from "./job/generate-options.js";
export type { Summary } from "./job/summary.js";
export type { CompilerOptions } from "./options/compiler-options.js";
export type { Refiner, RefinerContext, RefinerFile } from "./options/refiner.js";
export { type PublishOptions, publish } from "./publish/publish.js";
export type { Published } from "./publish/release.js";
export { cssRefiner } from "./refine/refiners/css.js";
export { htmlRefiner } from "./refine/refiners/html.js";
export { imageRefiner } from "./refine/refiners/image.js";
export { sassRefiner } from "./refine/refiners/sass.js";
export { scriptRefiner } from "./refine/refiners/script.js";
export { svgRefiner } from "./refine/refiners/svg.js";
