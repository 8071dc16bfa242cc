// Compiles each folder that it is given, and prints how many blocks of JavaScript ran for each, by V8's own count.
import { Session } from "node:inspector/promises";
import { pathToFileURL } from "node:url";

const [compiler, ...folders] = process.argv.slice(2);
const session = new Session();
session.connect();
await session.post("Profiler.enable");
await session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
const { Compiler } = await import(pathToFileURL(compiler).href);

const counts = [];
for (const cwd of folders) {
  // With one job all the work is on this thread, where it is counted.
  await new Compiler({ cwd, refine: true, cache: false, brotli: false, jobs: 1, onWarning() {} }).compile(["web"]);
  const { result } = await session.post("Profiler.takePreciseCoverage");
  const ranges = result.flatMap(({ functions }) => functions).flatMap(({ ranges }) => ranges);
  counts.push(ranges.reduce((sum, { count }) => sum + count, 0));
}
console.log(JSON.stringify(counts));
