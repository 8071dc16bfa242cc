import { expect, test } from "vitest";
import { build, packIn, project, under } from "../../support/project.js";

test("_redirects and _headers are left out with advice, unless they are named as inputs", () => {
  const dir = project(under("out", { "index.html": "", _redirects: "/a /b", _headers: "/*", "docs/_headers": "" }));
  const listed = () => packIn(dir).list();
  expect(build(dir, "out --prebuilt --strict -o p.zip").stderr).toMatch(/out\/_headers.*not obeyed.*out\/_redirects/s);
  expect(listed()).toEqual(["docs/_headers", "index.html"]);
  expect(build(dir, "out out/_redirects --omit _headers --prebuilt -o p.zip").stderr).not.toContain("not obeyed");
  expect(listed()).toEqual(["_redirects", "index.html"]);
});
