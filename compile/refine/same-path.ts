import svgpath from "svgpath";

/**
 * Whether two SVG paths have the same segments, with every point within `tolerance`.
 * svgo is wrong now and then: for one, it loses the offset of a move that follows a move.
 */
export function isSamePath(before: string, after: string, tolerance: number): boolean {
  const [was, is] = [pointsOf(before), pointsOf(after)];
  return (
    was.commands === is.commands &&
    was.numbers.every((value, at) => Math.abs(value - (is.numbers[at] as number)) <= tolerance)
  );
}

/** A path in absolute coordinates, without its shorthands. */
function pointsOf(data: string): { commands: string; numbers: number[] } {
  const path = { commands: "", numbers: [] as number[] };
  svgpath(data)
    .abs()
    .unshort()
    .iterate(([command, ...values], _index, x, y) => {
      path.commands += command === "H" || command === "V" ? "L" : command;
      if (command === "H") path.numbers.push(values[0] as number, y);
      else if (command === "V") path.numbers.push(x, values[0] as number);
      else path.numbers.push(...values);
    });
  return path;
}
