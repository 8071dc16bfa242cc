import { addTo, remembered } from "./lists.js";

/** What is said of up to so many places, or so many subjects of one cause, is said of each. */
const FEW = 3;

/** How a warning begins when Sass will drop what a sheet uses. */
export const SASS_DEPRECATION = "Sass deprecates this:";

/** Warnings for a reader: those with one cause become one, with a count and the first few places. */
export function groupWarnings<T extends { file: string; line?: number | undefined; message: string }>(
  warnings: readonly T[],
): T[] {
  const causes = new Map<string, Map<string, T[]>>();
  for (const warning of warnings) {
    const subject = warning.message.startsWith(SASS_DEPRECATION) ? SASS_DEPRECATION : warning.message;
    addTo(
      remembered(causes, causeOf(subject), () => new Map()),
      subject,
      warning,
    );
  }
  const merged = (group: T[], phrase: string): T[] => {
    const [first, ...others] = group as [T, ...T[]];
    const places = [...new Set(others.map(({ file, line }) => (line ? `${file}:${line}` : file)))];
    const list = places.slice(0, FEW).join(", ") + (places.length > FEW ? ", …" : "");
    return [{ ...first, message: `${first.message} (${others.length} more ${phrase}: ${list}; --json lists all)` }];
  };
  const ofSubject = ([subject, group]: [string, T[]]): T[] =>
    group.length > (subject === SASS_DEPRECATION ? 1 : FEW) ? merged(group, "at") : group;
  return [...causes.values()].flatMap((subjects) => {
    const all = [...subjects];
    if (all.length <= FEW + 1) return all.flatMap(ofSubject);
    return [
      ...all.slice(0, FEW).flatMap(ofSubject),
      ...merged(
        all.slice(FEW).flatMap(([, group]) => group),
        "of this kind",
      ),
    ];
  });
}

/** A message's first sentence, without its names and numbers. */
function causeOf(message: string): string {
  return (message.split(/\.\s/, 1)[0] as string).replace(
    /^.*?(?= names no file| is not packed)|"[^"]*"|\S*[./\d]\S+/g,
    "",
  );
}
