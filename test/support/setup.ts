// This runs before each test file. The files of one worker share a process, so each has to leave it as it was.
import { afterAll, vi } from "vitest";
import { endFile } from "./after-file.js";

// Node reads these certificates at each start, which triples its time. Only package managers need them, and get them.
if (process.env.NODE_EXTRA_CA_CERTS) {
  process.env.REGISTRY_CA_CERTS = process.env.NODE_EXTRA_CA_CERTS;
  delete process.env.NODE_EXTRA_CA_CERTS;
}

afterAll(async () => {
  await endFile();
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});
