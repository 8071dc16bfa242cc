import { ROOT, read } from "./project.js";

/** The fenced blocks of a page of the manual, each with the heading that it stands under. */
export function blocksOf(page) {
  let heading = "";
  return [
    ...read(ROOT, page)
      .toString()
      .matchAll(/^#+ (.*)$|^```(\w*)\n([\s\S]*?)^```$/gm),
  ].flatMap(([, title, language, code]) => {
    heading = title ?? heading;
    return code === undefined ? [] : [{ page, heading, language, code }];
  });
}
