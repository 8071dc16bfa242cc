import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { statIfAny } from "../../src/fs/disk-content.js";

/**
 * The region of the current profile in the AWS files. The SDK reads the same, but where they name none it goes on to
 * ask EC2's metadata service, which knows nothing of another store.
 */
export function configuredRegion(env: NodeJS.ProcessEnv): string | undefined {
  const profile = env.AWS_PROFILE || "default";
  const files = [env.AWS_SHARED_CREDENTIALS_FILE || "~/.aws/credentials", env.AWS_CONFIG_FILE || "~/.aws/config"].map(
    (path) => path.replace(/^~(?=\/)/, homedir),
  );
  for (const path of files.filter((each) => statIfAny(each)?.isFile())) {
    for (const section of readFileSync(path, "utf8").split(/^\s*\[/m)) {
      const name = /^(?:profile\s+)?["']?(.*?)["']?\s*\]/.exec(section)?.[1];
      const region = /^region[ \t]*=[ \t]*([\w-]+)/m.exec(section)?.[1];
      if (name === profile && region) return region;
    }
  }
  return undefined;
}
