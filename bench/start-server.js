import { fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { BENCH } from "./measure.js";

/** Starts one of server.js's servers on 127.0.0.1. It ends with this process. */
export async function startServer(kind, dir) {
  const child = fork(join(BENCH, "server.js"), [kind, dir]);
  const [url] = await once(child, "message");
  const usage = async () => {
    child.send("usage");
    return (await once(child, "message"))[0];
  };
  return { url, usage, stop: () => child.disconnect() };
}
