import { PathReader } from "./path-reader.js";

/**
 * Whether two SVG paths have the same segments, with every point within `tolerance`. One with a fault is the same as none.
 * svgo is wrong now and then: for one, it loses the offset of a move that follows a move.
 */
export function isSamePath(before: string, after: string, tolerance: number): boolean {
  const [was, is] = [outlineOf(before), outlineOf(after)];
  if (!was || !is || was.commands !== is.commands) return false;
  return was.numbers.every((value, at) => Math.abs(value - (is.numbers[at] as number)) <= tolerance);
}

/** A path in absolute coordinates, without its shorthands. */
interface Outline {
  commands: string;
  readonly numbers: number[];
}

/** For each command: what it is short for, and how many points it has after any other arguments. */
const COMMANDS = new Map(
  [
    { name: "M", long: "M", points: 1 },
    { name: "L", long: "L", points: 1 },
    { name: "H", long: "L", points: 0 },
    { name: "V", long: "L", points: 0 },
    { name: "C", long: "C", points: 3 },
    { name: "S", long: "C", points: 2 },
    { name: "Q", long: "Q", points: 2 },
    { name: "T", long: "Q", points: 1 },
    { name: "A", long: "A", points: 1 },
    { name: "Z", long: "Z", points: 0 },
  ].flatMap((command) => [command.name, command.name.toLowerCase()].map((letter) => [letter, command] as const)),
);

/** Numbers without a letter repeat the command before them, except after these. */
const IMPLIED_AFTER: Record<string, string> = { M: "L", m: "l", Z: "", z: "" };

function outlineOf(data: string): Outline | undefined {
  const reader = new PathReader(data);
  const numbers: number[] = [];
  let [commands, previous, implied] = ["", "", ""];
  let [x, y, startX, startY] = [0, 0, 0, 0];
  while (!reader.isDone()) {
    const letter = reader.letter() ?? implied;
    const command = COMMANDS.get(letter);
    if (!command) return undefined;
    const { name, long, points } = command;
    const dx = letter === name ? 0 : x;
    const dy = letter === name ? 0 : y;

    if (name === "H") numbers.push(reader.number() + dx, y);
    else if (name === "V") numbers.push(x, reader.number() + dy);
    else if (name === "Z") numbers.push(startX, startY);
    else if (name === "A")
      numbers.push(reader.number(), reader.number(), reader.number(), reader.flag(), reader.flag());
    else if (name !== long) {
      // A smooth curve's first control point mirrors the last one of the curve before it.
      const follows = previous === long;
      numbers.push(follows ? 2 * x - (numbers.at(-4) as number) : x, follows ? 2 * y - (numbers.at(-3) as number) : y);
    }
    for (let count = 0; count < points; count++) numbers.push(reader.number() + dx, reader.number() + dy);

    x = numbers[numbers.length - 2] as number;
    y = numbers[numbers.length - 1] as number;
    if (Number.isNaN(x + y)) return undefined;
    if (name === "M") [startX, startY] = [x, y];
    commands += long;
    previous = long;
    implied = IMPLIED_AFTER[letter] ?? letter;
  }
  return commands === "" || commands.startsWith("M") ? { commands, numbers } : undefined;
}
