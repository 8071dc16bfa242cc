/** What a file has to keep. One that keeps its `neighbours` is named by its folder URL. */
export type Keep = "bytes" | "size" | "path" | "neighbours" | "names" | "white space";

/** Where a hazard shows, and what is there. */
export interface Evidence {
  readonly file: string;
  readonly line: number;
  readonly phrase: string;
}

/** Why a file was left alone. */
export interface Finding {
  /** Its path in the pack. */
  readonly file: string;
  readonly keeps: Keep;
  readonly evidence: Evidence;
}

/** `a.js keeps its path: b.js:3: code mentions its name`. */
export function formatFinding({ file, keeps, evidence }: Finding): string {
  return `${file} keeps its ${keeps}: ${evidence.file}:${evidence.line}: ${evidence.phrase}`;
}
