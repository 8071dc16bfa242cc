import { expect, onTestFinished } from "vitest";
import { watch } from "zassets/dev";
import { pause } from "./project.js";

/** Expects what `value` gives, once it has stopped throwing and come to match. */
export const soon = (value, message) => expect.poll(value, { timeout: 40_000, message });

/** Watches the folder `web` until the test ends. */
export async function watching(dir, options) {
  const [errors, changes] = [[], []];
  const live = await watch({
    cwd: dir,
    inputs: "web",
    onError: (error) => errors.push(error.message),
    onChange: (paths) => changes.push(paths),
    ...options,
  });
  onTestFinished(() => live.close());
  return { dir, live, errors, changes };
}

/** A file that was written in the last few milliseconds is never cached, which would hide a stale result. */
export async function settled(dir) {
  await pause(60);
  return dir;
}
