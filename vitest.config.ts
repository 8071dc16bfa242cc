import { defineConfig } from "vitest/config";

// ZASSETS_PACKAGE names an installed copy to test in place of this checkout's dist/.
const installed = process.env.ZASSETS_PACKAGE;
const alias = [
  { find: /^zassets$/, replacement: `${installed}/dist/index.js` },
  { find: /^zassets\/(\w+)$/, replacement: `${installed}/dist/$1.js` },
];

export default defineConfig({
  resolve: { alias: installed ? alias : [] },
  test: {
    include: ["test/**/*.test.ts"],
    expect: { requireAssertions: true },
    testTimeout: 120_000,
    hookTimeout: 240_000,
    maxWorkers: 2,
    // A worker goes on from file to file. Loading and warming up the compiler takes longer than most files' tests.
    isolate: false,
    setupFiles: ["test/support/setup.ts"],
    // Tests import the built package by its name, and Node loads it as it would for a user.
    server: { deps: { external: [/\/dist\//] } },
  },
});
