/// <reference types="node" preserve="true" />
export type { LivePack } from "./live-pack.js";
export { liveReload } from "./live-reload.js";
export { type WatchOptions, watch } from "./watch.js";
