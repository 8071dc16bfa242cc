import { cpSync } from "node:fs";
import { join } from "node:path";
import { folder, ROOT, run } from "./project.js";

/** Runs a program that has to succeed, and that may use the package registry. */
export function must(command, args, cwd, { env } = {}) {
  const result = run(command, args, cwd, { env: { NODE_EXTRA_CA_CERTS: process.env.REGISTRY_CA_CERTS, ...env } });
  if (result.status !== 0) throw new Error(`${command} ${args.join(" ")}: ${result.stdout}${result.stderr}`);
  return result.stdout;
}

/** A git repository that holds the checkout's files as they are now. */
export function repository() {
  const dir = folder();
  for (const path of must("git", ["ls-files", "-zco", "--exclude-standard"], ROOT).split("\0").filter(Boolean)) {
    try {
      cpSync(join(ROOT, path), join(dir, path));
    } catch (error) {
      if (error.code !== "ENOENT") throw error;
    }
  }
  must("git", ["init", "-q"], dir);
  must("git", ["add", "."], dir);
  must("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-qm", "test"], dir);
  return dir;
}

/** The file that `npm pack` makes. */
export function tarball() {
  const dir = folder();
  return join(dir, must("npm", ["pack", "--silent", "--pack-destination", dir], ROOT).trim().split("\n").at(-1));
}

/** A new project in which npm has installed `spec`. */
export function installedFrom(spec, files) {
  const dir = folder({ "package.json": '{ "type": "module" }', ...files });
  must("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", spec], dir);
  return dir;
}
