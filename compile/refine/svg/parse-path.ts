import svgpath from "svgpath";

/** A multiple of the number of arguments of every command but the arc. */
const LONGEST_RUN = 600;
const NUMBER = /[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/gi;

/** Parses path data. svgpath's time grows with the square of a run of numbers, so a long run gets its letter again. */
export function parsePath(data: string): ReturnType<typeof svgpath> {
  const inShortRuns = (run: string): string => {
    const letter = run.charAt(0).replace("M", "L").replace("m", "l");
    let count = 0;
    return run.replace(NUMBER, (number) => (count++ % LONGEST_RUN === 0 && count > 1 ? letter + number : number));
  };
  return svgpath(
    data.length < 4000
      ? data
      : data.replace(/[mlhvcsqt][^a-df-z]{1200,}/gi, inShortRuns).replace(/,\s*(?=[a-df-z])/gi, ""),
  );
}
