import { expect, test } from "vitest";
import { evaluate, installed, onlyEverywhere, write } from "../support/project.js";
import { installedFrom, must, repository, tarball } from "../support/tarball.js";

const USE = `import { publicName, publicRegister, type FileSystem } from "zassets";
import { Compiler, type Refiner } from "zassets/compile";
import { Assets as A } from "./a.js";
import { Assets as B } from "./b.js";
import { Assets as C } from "./c.cjs";
import { Assets as D } from "./d.mjs";

const refiner: Refiner = { name: "same", matches: () => true, refine: (file) => file.bytes };
const packs: FileSystem[] = [A, B, C, D, await new Compiler({ refiners: [refiner] }).compile(A)];
publicRegister("site", A);
// @ts-expect-error The types are real ones.
C.readText(1 + 1 > 2 ? 1 : "app.css");
console.log(packs.map((pack) => pack.readText("app.css").trim()).join(), publicName("site", "app.ts").endsWith(".js"));
`;

/** For this, npm installs all of the development packages in a clone, and builds there. */
function gitUrl(context) {
  onlyEverywhere(context);
  return `git+file://${repository()}`;
}

test.for([
  ["the packed tarball", tarball],
  ["a git URL", gitUrl],
])(
  "installed from %s, the command runs, and its modules load and type-check",
  { timeout: 300_000 },
  ([, spec], context) => {
    const dir = installedFrom(spec(context), {
      "web/app.scss": "$c: red; a { color: $c }",
      "web/app.ts": "export const a: number = 1;",
    });
    for (const flags of ["-e -o a.ts", "-e -o b.js", "-e -o c.cjs", "-o d.mts"])
      must("npx", ["--no", "zassets", "web", "-r", ...flags.split(" ")], dir);
    const compilerOptions = {
      module: "nodenext",
      target: "es2022",
      strict: true,
      checkJs: true,
      allowJs: true,
      outDir: "out",
    };
    write(dir, { "use.ts": USE, "tsconfig.json": JSON.stringify({ compilerOptions, files: ["use.ts"] }) });
    must(process.execPath, [installed("typescript/bin/tsc")], dir);
    must("cp", ["d.zip", "out"], dir);
    expect(evaluate(dir, 'await import("./out/use.js")')).toBe(`${Array(5).fill("a{color:red}")} true`);
  },
);
