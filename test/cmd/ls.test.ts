import { expect, test } from "vitest";
import { build, CLI, folder, run, zassets } from "../support/project.js";

test("ls and cat end quietly when they are piped into head", () => {
  const dir = folder({
    ...Object.fromEntries(Array.from({ length: 3000 }, (_, index) => [`web/f${index}`, ""])),
    "web/big": "line\n".repeat(200_000),
  });
  build(dir, "web -o p.zip --no-brotli");
  for (const command of ["ls p.zip", "cat p.zip big"]) {
    const result = run("bash", ["-c", `set -o pipefail; "${process.execPath}" "${CLI}" ${command} | head -1`], dir);
    expect(result).toMatchObject({ status: 0, stderr: "", stdout: expect.stringMatching(/^.+\n$/) });
  }
});

test("ls and cat say that a live module holds no pack, and which file is missing", () => {
  const dir = folder({ "web/a.txt": "" });
  build(dir, "web -ed -o live.js");
  build(dir, "web -o p.zip");
  expect(zassets(dir, "ls live.js")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/live\.js: the module holds no pack/),
  });
  expect(zassets(dir, "cat p.zip b.txt")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: "error: b.txt: no such file. Did you mean a.txt?\n",
  });
});
