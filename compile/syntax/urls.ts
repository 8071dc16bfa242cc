import type { Node } from "oxc-parser";
import type { Note } from "../base/facts.js";
import { type Flow, partsOf } from "./flow.js";
import { attributeRead, attributeWrites } from "./loading.js";
import { ownUrlOf } from "./strings.js";
import { type Call, callOf, nameOf, ownerOf, parentOf, type Tree, textOf, type Write } from "./tree.js";

const TESTS = [
  "includes",
  "indexOf",
  "lastIndexOf",
  "endsWith",
  "startsWith",
  "replace",
  "replaceAll",
  "match",
  "search",
  "split",
];
const EDITS = /^(?:replace(?:All)?|slice|substr(?:ing)?|split|match|join)$/;
const SIGN_OF_SHEETS = /css|sheet|theme|skin|(?:^|[\s,>])link(?:$|[[#.:,])/i;
/** As a string or a regular expression has it. */
const SCHEME = /^(?:[a-z][a-z\d+.?-]*:|https?\??$)/i;
const RELATIVE_URL = /^\s*url\((?!["']?(?:[a-z]+:|[/#]))/;

/** Notes how a script finds its own address, and what it does with the URLs of a page's elements. */
export function readUrls(tree: Tree, flow: Flow, note: Note): void {
  const readsSrc = urlReads(tree, "src").length > 0;
  const searches = scriptSearches(tree, flow);
  const current = tree.reads("currentScript");
  for (const node of current) if (readsSrc || isHandedOn(node)) note("current-script", node);
  if (readsSrc && searches[0]) {
    const use = parsesUrlOf([...searches, ...current], tree, flow) ? "parsed" : "";
    for (const node of searches) note("searches-script-tags", node, use);
  }
  for (const node of tree.calls("importScripts")) note("own-address", node);
  for (const node of tree.reads("location")) if (isGlobal(ownerOf(node), "self", tree)) note("own-address", node);
  for (const node of tree.reads("stack")) note("reads-stack", node);
  readImportMeta(tree, flow, note);
  if (readsSrc || urlReads(tree, "href").length > 0) readEdits(tree, flow, current.length + searches.length > 0, note);

  for (const call of tree.calls("setProperty")) {
    const [name = "", value] = [textOf(call.arguments[0]), call.arguments[1]];
    if (name.startsWith("--") && flow.patternsOf(value).some((text) => RELATIVE_URL.test(text)))
      note("url-variable", call, name);
  }
  for (const node of tree.reads("parentNode", "parentElement", "children", "firstElementChild"))
    note("walks-tree", node);
  const styles = ["backgroundPosition", "backgroundPositionX", "backgroundPositionY"];
  for (const node of [
    ...tree.reads("drawImage", "texImage2D", "createPattern", "naturalWidth", "naturalHeight", ...styles),
    ...tree.calls("createImageBitmap"),
    ...tree.writes(...styles).map(({ target }) => target),
  ])
    note("draws", node);
}

function readImportMeta(tree: Tree, flow: Flow, note: Note): void {
  for (const meta of tree.all("MetaProperty").filter(({ property }) => property.name === "meta")) {
    const member = parentOf(meta) as Node;
    const name = member.type === "MemberExpression" ? (nameOf(member) ?? "") : "";
    const call = callOf(member);
    note("meta", meta, name, call && !("optional" in call && call.optional) ? "call" : undefined);
    const url = ownUrlOf(parentOf(member));
    if (url !== undefined) note("own-url", meta, url);
    else if (name === "" || name === "url" || name === "resolve") note("own-address", meta);
    const user = parentOf(member);
    if (url === undefined && name === "url" && user?.type === "NewExpression" && user.arguments[1] === member)
      for (const pattern of flow.patternsOf(user.arguments[0])) note("own-pattern", meta, pattern);
    if (name === "resolve") note("computed-import", meta, "*", "resolve");
  }
}

/** A script that looks for its own folder edits its own URL, and does not give the result to an image. */
function readEdits(tree: Tree, flow: Flow, isAboutScripts: boolean, note: Note): void {
  for (const call of tree.calls(...TESTS, "test", "exec")) {
    const isOnPattern = !TESTS.includes(nameOf(call.callee) as string);
    const [text, sought] = isOnPattern ? [call.arguments[0], ownerOf(call)] : [ownerOf(call), call.arguments[0]];
    const read = attributesIn(text, flow);
    if (read.size === 0) continue;
    for (const word of wordsOf(sought, flow)) note("sought", call, word);
    const isEdit = nameOf(call.callee)?.startsWith("replace") && !seeksMarkup(sought, flow);
    if (read.has("src") && !isAboutScripts && isEdit) note("edits-image-url", call);
  }
  for (const { target, value } of attributeWrites(tree, "src"))
    if (attributesIn(value, flow).get("src")) note("edits-image-url", target);
  const edits = attributeWrites(tree, "href").filter(
    ({ owner, value }) => nameOf(owner) !== "location" && attributesIn(value, flow).get("href"),
  );
  // An <a> has an `href` too.
  if (edits.length > 0 && dealsWithSheets(tree, edits)) for (const { target } of edits) note("edits-sheet-url", target);
}

/** Whether a script's strings, the members that it reads, or its names for the elements it edits speak of sheets. */
function dealsWithSheets(tree: Tree, edits: readonly Write[]): boolean {
  const texts = [
    ...edits.map(({ owner }) => nameOf(owner)),
    ...tree.all("Literal").map((node) => ("regex" in node ? node.regex.pattern : textOf(node))),
    ...tree.all("TemplateLiteral").flatMap(({ quasis }) => quasis.map(({ value }) => value.cooked)),
  ];
  return tree.reads("sheet", "styleSheets").length > 0 || texts.some((text) => SIGN_OF_SHEETS.test(text ?? ""));
}

/** Whether the `src` of one of some tags is tested, cut up, or made the base of a URL. */
function parsesUrlOf(tags: readonly Node[], tree: Tree, flow: Flow): boolean {
  const isOfTag = (read: Node): boolean => flow.valuesOf(ownerOf(read), true, true).some((from) => tags.includes(from));
  const texts = [
    ...tree.calls(...TESTS, "slice", "substr", "substring").map(ownerOf),
    ...tree.calls("test", "exec", "URL").flatMap((call) => call.arguments),
  ];
  return texts.some((text) => attributesIn(text, flow, isOfTag).has("src"));
}

/** The attributes of elements that a string is made from, each with whether a part of it was cut out or replaced. */
function attributesIn(start: Node | undefined, flow: Flow, counts = (_read: Node) => true): Map<string, boolean> {
  const found = new Map<string, boolean>();
  const steps = new Map<Node | undefined, boolean>([[start, false]]);
  for (const [node, isEdited] of steps) {
    for (const value of steps.size < 40 ? flow.valuesOf(node, false, true) : []) {
      const attribute = attributeRead(value);
      if (attribute && counts(value)) found.set(attribute, isEdited || found.get(attribute) === true);
      const isEdit = value.type === "CallExpression" && EDITS.test(nameOf(value.callee) ?? "");
      for (const part of isEdit ? [ownerOf(value)] : partsOf(value))
        if (typeof part !== "string" && !steps.has(part)) steps.set(part, isEdited || isEdit);
    }
  }
  return found;
}

function urlReads(tree: Tree, name: string): Node[] {
  return [...tree.reads(name), ...tree.calls("getAttribute", "attr", "prop")].filter(
    (node) => attributeRead(node) === name,
  );
}

/** What a string or a regular expression looks for, as far as that is written out. */
function wordsOf(node: Node | undefined, flow: Flow): string[] {
  const texts = flow.valuesOf(node).flatMap((value) => {
    if (value.type === "Literal" && "regex" in value) return value.regex.pattern.replace(/^\^|\\(?=[./-])/g, "");
    return textOf(value) ?? [];
  });
  const words = texts.filter((text) => !SCHEME.test(text)).map((text) => /^[\w/.-]{3,}/.exec(text)?.[0] ?? "");
  return words.filter((word) => /\w{3}/.test(word) && !/^\.\w+$/.test(word));
}

/** Whether a pattern is for the characters that markup escapes. A URL that is escaped leads where it did. */
function seeksMarkup(node: Node | undefined, flow: Flow): boolean {
  const patterns = flow
    .valuesOf(node)
    .flatMap((value) => (value.type === "Literal" && "regex" in value ? value.regex.pattern : []));
  return patterns.length > 0 && patterns.every((pattern) => /^(?:[&<>"']|\[[&<>"'`]+\])$/.test(pattern));
}

function scriptSearches(tree: Tree, flow: Flow): Node[] {
  const isForScripts = (call: Call): boolean => {
    const [[selector], owner] = [call.arguments, ownerOf(call)];
    if (!flow.patternsOf(selector).some((pattern) => /^script\b/i.test(pattern))) return false;
    // A helper that finds any tag in any element, as jQuery has for new markup, is not looking through the page.
    const isPage = (value: Node): boolean => /^(?:document|documentElement|head|body)$/.test(nameOf(value) ?? "");
    return !owner || textOf(selector) !== undefined || flow.valuesOf(owner).some(isPage);
  };
  return [
    ...tree.reads("scripts").filter((node) => nameOf(ownerOf(node)) === "document"),
    ...tree.calls("getElementsByTagName", "querySelector", "querySelectorAll", "$", "jQuery").filter(isForScripts),
  ];
}

/** Whether a value goes straight to other code, which may read anything of it. */
function isHandedOn(node: Node): boolean {
  const parent = parentOf(node);
  if (parent?.type === "AssignmentExpression") return parent.left.type === "MemberExpression";
  return (
    parent?.type === "Property" ||
    ((parent?.type === "CallExpression" || parent?.type === "NewExpression") && parent.callee !== node)
  );
}

function isGlobal(node: Node | undefined, name: string, tree: Tree): boolean {
  return node?.type === "Identifier" && node.name === name && !tree.bindingOf(node);
}
