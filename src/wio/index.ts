/// <reference types="node" preserve="true" />
export { isExecutable, lookupExecutables } from "./executables.js";
export { createProgram, type Program, type ProgramOptions } from "./program.js";
