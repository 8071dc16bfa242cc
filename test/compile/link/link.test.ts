import fc from "fast-check";
import { expect, test } from "vitest";
import { MemoryFS, PublicFS } from "zassets";
import { Compiler } from "zassets/compile";

test("changing one file renames exactly the files that reach it", async () => {
  const graph = fc
    .integer({ min: 2, max: 9 })
    .chain((size) =>
      fc.tuple(
        fc.array(fc.array(fc.nat(size - 1), { maxLength: 3 }), { minLength: size, maxLength: size }),
        fc.nat(size - 1),
      ),
    );
  await fc.assert(
    fc.asyncProperty(graph, fc.constantFrom("css", "js"), async ([edges, changed], extension) => {
      const path = (index) => `d${index % 3}/f${index}.${extension}`;
      const namesWith = async (mark) => {
        const text = (targets, index) =>
          `${targets.map((to) => `${extension === "css" ? "@" : ""}import "../${path(to)}";`).join("")}/* ${index} ${index === changed ? mark : ""} */`;
        const names = new PublicFS();
        names.register(
          "site",
          await new Compiler({ public: true, cache: false }).compile(
            new MemoryFS(edges.map((targets, index) => [path(index), text(targets, index)])),
          ),
        );
        return edges.map((_, index) => names.name("site", path(index)));
      };
      const reaching = new Set([changed]);
      for (const target of reaching)
        for (const [index, targets] of edges.entries()) if (targets.includes(target)) reaching.add(index);
      const [before, after] = [await namesWith("before"), await namesWith("after")];
      expect(before.map((name, index) => name !== after[index])).toEqual(edges.map((_, index) => reaching.has(index)));
    }),
    { seed: 20240501, numRuns: 100 },
  );
});
