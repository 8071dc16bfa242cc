import { expect, test } from "vitest";
import { folder, zassets } from "../../support/project.js";

test.for(["--tag dev", "--check", "--digest d", "--watch"])("%s needs an output file", (flag) => {
  expect(zassets(folder({ "web/a.txt": "" }), `web -e ${flag}`)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("needs an output file"),
  });
});
