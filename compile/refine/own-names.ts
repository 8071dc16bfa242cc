const READS_CLASS_NAME = /\b(?:constructor|new\.target)(?:\??\.name\b|\[["'`]name["'`]\])/;

const READS_NAMES = [
  READS_CLASS_NAME,
  /\bstatic\s[^{};]*\{[^{}]*\bthis\.name\b/,
  // What a variable that holds a class is usually called.
  /(?<![.\w$])(?:[A-Z]|[Cc]tor|[Cc]ls|[Kk]lass|[Cc]lazz|Class|Constructor|Component)\.name\b/,
  // AngularJS reads the names of parameters, and RequireJS looks for calls of `require` in a factory's source.
  /\bangular\s*\.\s*module\s*\(/,
  /\(\s*require\s*(?:,\s*exports\s*(?:,\s*module\s*)?)?\)\s*(?:\{|=>)|\brequire\s*=>/,
];

/** Whether code reads the names of classes that it is handed, which another script may have declared. */
export function readsOthersNames(code: string): boolean {
  return READS_CLASS_NAME.test(code);
}

/** Whether code reads the names of its own functions, classes or parameters, which minifying would change. */
export function readsOwnNames(code: string): boolean {
  if (READS_NAMES.some((pattern) => pattern.test(code))) return true;
  // A worker may be put together from the sources of functions that call each other.
  if (/\bnew\s+Blob\s*\(/.test(code) && /\bnew\s+(?:Shared)?Worker\s*\(|\.addModule\s*\(/.test(code)) return true;
  const read = new Set(
    Array.from(code.matchAll(/(?<![.\w$])([\w$]{3,})\.(?:name\b|toString\(\))/g), (match) => match[1]),
  );
  return (
    read.size > 0 && Array.from(code.matchAll(/\b(?:class|function)\s+([\w$]+)/g)).some((match) => read.has(match[1]))
  );
}
