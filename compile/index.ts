/// <reference types="node" preserve="true" />
export { Compiler } from "./compiler.js";
export { type Config, defineConfig } from "./config.js";
export { type ModuleData, renderModule } from "./emit/module.js";
export { type StuffOptions, stuff } from "./executable/stuff.js";
export { generate } from "./generate.js";
export type { GenerateOptions } from "./generate-options.js";
export type { CompilerOptions } from "./options.js";
export { type Published, type PublishOptions, publish } from "./publish/publish.js";
export type { Refiner, RefinerContext, RefinerFile } from "./refine/refiner.js";
export { cssRefiner } from "./refine/refiners/css.js";
export { htmlRefiner } from "./refine/refiners/html.js";
export { imageRefiner } from "./refine/refiners/image.js";
export { sassRefiner } from "./refine/refiners/sass.js";
export { scriptRefiner } from "./refine/refiners/script.js";
export { svgRefiner } from "./refine/refiners/svg.js";
export type { Warning } from "./report.js";
export type { Summary } from "./summary.js";
