// archiver as its manual uses it: node peer-archiver.js <folder> <zip>.
import { createWriteStream } from "node:fs";
import { ZipArchive } from "archiver";

const [folder, output] = process.argv.slice(2);
const archive = new ZipArchive({ zlib: { level: 6 } });
archive.pipe(createWriteStream(output));
await archive.directory(folder, false).finalize();
