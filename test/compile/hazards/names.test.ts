import { test } from "vitest";
import { expectResult } from "../../support/pages.js";
import { modules } from "../../support/small-sites.js";

test("the name of an imported class", (context) =>
  expectResult(context, ["Post"], {
    "index.html": modules("a.js"),
    "a.js": 'import { Post } from "./p.js"; window.result = Object.values({ Post }).map(({ name }) => name);',
    "p.js": "export class Post {}",
  }));

test("a class that names itself", (context) =>
  expectResult(context, "Post", {
    "main.js": 'import { Post } from "./post.js"; window.result = Post.make().constructor.name;',
    "post.js": "export class Post { static make() { return new Post() } }",
  }));
