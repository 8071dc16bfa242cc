// Stands in for "readable-stream/passthrough" in the bundled command.
module.exports = require("node:stream").PassThrough;
