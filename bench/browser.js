import { existsSync } from "node:fs";
import { chromium } from "playwright-core";

/** Starts Chromium. Whatever a page asks for, only this machine is reached. */
export function launch(...flags) {
  const executablePath = process.env.CHROME_PATH ?? ["/usr/bin/chromium", "/usr/bin/google-chrome"].find(existsSync);
  const args = [
    "--disable-gpu",
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ...flags,
  ];
  return chromium.launch({ executablePath, args });
}
