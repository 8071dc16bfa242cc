// Builds each project that it is told of, with the Vite whose URL is its argument.
const { build } = await import(process.argv[2]);

process.on("message", async ({ dir, config }) => {
  process.chdir(dir);
  try {
    await build({ logLevel: "silent", ...config });
    process.send({});
  } catch (error) {
    process.send({ failure: error.message });
  }
});
