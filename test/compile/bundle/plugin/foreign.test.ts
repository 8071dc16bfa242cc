import { expect, test } from "vitest";
import { compile } from "../../../support/project.js";

test.for([
  [
    { "a.ts": '\nimport App from "./App.vue"; alert(App);', "App.vue": "<template/>" },
    /web\/a\.ts:2:.*Vue.*zassets\/vite/,
  ],
  [
    { "a.js": '\nimport App from "./App.svelte"; alert(App);', "App.svelte": "" },
    /web\/a\.js:2:.*Svelte.*zassets\/vite/,
  ],
  [{ "a.tsx": 'import { render } from "solid-js/web";\nrender(() => <p />);' }, /web\/a\.tsx:2:.*Solid.*zassets\/vite/],
  [{ "a.js": '// import.meta.glob\nalert(import.meta.glob("./*.md"));' }, /web\/a\.js:\d:.*import\.meta\.glob/],
  ...["worker", "inline", "react"].map((suffix) => [
    { "a.js": `\nimport x from "./_x.js?${suffix}"; alert(x);`, "_x.js": "" },
    /web\/a\.js:2:.*only Vite/,
  ]),
])("what cannot be built is an error: %j", async ([files, message]) => {
  await expect(compile(files)).rejects.toThrow(message);
});
