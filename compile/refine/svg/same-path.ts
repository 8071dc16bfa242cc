import { parsePath } from "./parse-path.js";

/**
 * Whether two SVG paths have the same segments, with every point within `tolerance`.
 * svgo is wrong now and then: for one, it loses the offset of a move that follows a move.
 */
export function isSamePath(before: string, after: string, tolerance: number): boolean {
  const [was, is] = [pointsOf(before), pointsOf(after)];
  return (
    was.commands.join("") === is.commands.join("") &&
    was.numbers.every((value, at) => Math.abs(value - (is.numbers[at] as number)) <= tolerance)
  );
}

/** What a shorthand is short for. */
const LONG_FORMS: Record<string, string> = { H: "L", V: "L", S: "C", T: "Q" };

/** A path in absolute coordinates, without its shorthands. One pass takes half the time of svgpath's `abs().unshort()`. */
function pointsOf(data: string): { commands: string[]; numbers: number[] } {
  const commands: string[] = [];
  const numbers: number[] = [];
  parsePath(data).iterate((segment, _index, x, y) => {
    const command = segment[0].toUpperCase();
    const long = LONG_FORMS[command] ?? command;
    const dx = command === segment[0] ? 0 : x;
    const dy = command === segment[0] ? 0 : y;
    // A smooth curve's first control point mirrors the last one of the curve before it.
    if (command === "S" || command === "T") {
      const follows = commands.at(-1) === long;
      numbers.push(follows ? 2 * x - (numbers.at(-4) as number) : x, follows ? 2 * y - (numbers.at(-3) as number) : y);
    }
    commands.push(long);
    if (command === "H") numbers.push((segment[1] as number) + dx, y);
    else if (command === "V") numbers.push(x, (segment[1] as number) + dy);
    else {
      // An arc's radii, angle and flags come before its point.
      const pointsFrom = command === "A" ? 6 : 1;
      for (let at = 1; at < segment.length; at++) {
        numbers.push((segment[at] as number) + (at < pointsFrom ? 0 : (at - pointsFrom) % 2 === 0 ? dx : dy));
      }
    }
  });
  return { commands, numbers };
}
