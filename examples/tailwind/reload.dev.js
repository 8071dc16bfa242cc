export { liveReload as reload } from "zassets/dev";
