import { withFirstStatement } from "../base/script-text.js";

const CREATES_REQUIRE = /(?:[\w$]+\.)?createRequire\s*\(\s*import\.meta\.(?:url|filename)\s*\)/g;

/** The namespace of the modules that give a `createRequire()` what it asks for by name. */
export const REQUIRES = "zassets-requires";

/** Makes a module's source mean inside an executable what it means under Node. Its lines keep their numbers. */
export function asUnderNode(source: string, isEntry: boolean): string {
  const text = withCarriedRequires(source.replace(/^#!.*/, ""));
  if (isEntry)
    return text.replace(
      /\brequire\.main\s*===?\s*module\b|\bmodule\s*===?\s*require\.main\b|\bimport\.meta\.main\b/g,
      "true",
    );

  // Only the entry has the executable's own path, so no other module takes itself for the program.
  const own = [
    ...(text.includes("import.meta") ? ["__zassets_meta = __zassets_imported"] : []),
    ...(text.includes("__filename") && !/(?:\b(?:const|let|var|as)\s+|[,{]\s*)__filename\s*[=,}]/.test(text)
      ? ["__filename = __zassets_imported.filename"]
      : []),
  ];
  if (own.length === 0) return text;
  return withFirstStatement(text, `var ${own.join(", ")}`);
}

function withCarriedRequires(text: string): string {
  if (!text.includes("createRequire")) return text;
  const holders = [
    ...text.matchAll(new RegExp(String.raw`([\w$]+)\s*(?::[^=;]+)?=\s*${CREATES_REQUIRE.source}`, "g")),
  ].map(([, name = ""]) => name.replaceAll("$", "\\$"));
  const callers = [CREATES_REQUIRE.source, ...holders.map((name) => String.raw`(?<![.\w$])${name}`)].join("|");
  const specifiers = Array.from(
    text.matchAll(new RegExp(String.raw`(?:${callers})\s*\(\s*["'\x60]([^"'\x60$\n]+)["'\x60]\s*\)`, "g")),
    (match) => match[1],
  );
  if (specifiers.length === 0) return text;
  const from = JSON.stringify(`${REQUIRES}:${JSON.stringify([...new Set(specifiers)])}`);
  return `import __zassets_carrying from ${from};${text.replace(CREATES_REQUIRE, "__zassets_carrying($&)")}`;
}

/** The code of such a module. In a `try`, a name that leads nowhere fails when it is asked for, as under Node. */
export function requiresModule(specifiers: readonly string[]): string {
  const cases = specifiers
    .map((specifier) => JSON.stringify(specifier))
    .map((name) => `if (id === ${name}) try { return require(${name}); } catch (error) { throw error; }`);
  return `module.exports = (outside) => Object.assign((id) => { ${cases.join("\n")}\nreturn outside(id); }, outside);`;
}
