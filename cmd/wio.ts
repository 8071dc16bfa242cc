import { buildProject, generateProject, initProject } from "../compile/executable/wio/project.js";
import { type MessageFlags, reported } from "./reporter.js";
import { tell } from "./terminal.js";

/** `zassets wio init`. */
export async function wioInit(): Promise<void> {
  for (const [name, isNew] of await initProject(process.cwd()))
    tell(isNew ? `wrote ${name}` : `kept ${name}, which exists`);
}

/** `zassets wio generate`. */
export function wioGenerate(flags: MessageFlags): Promise<void> {
  return reported(flags, (events) => generateProject(process.cwd(), events));
}

/** `zassets wio build`. */
export function wioBuild(flags: MessageFlags & { node?: string }): Promise<void> {
  return reported(flags, async (events) => {
    const pack = await generateProject(process.cwd(), events);
    const { output, milliseconds } = await buildProject(process.cwd(), flags.node);
    return { ...pack, output, changed: true, milliseconds: pack.milliseconds + milliseconds };
  });
}
