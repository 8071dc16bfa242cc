import { messageOf, ZassetsError } from "../../src/errors.js";

/** What a module template is given. */
export interface TemplateData {
  readonly variable: string;
  /** The `--comment` lines, joined by line breaks. */
  readonly comment: string;
  /** The pack in base64, as `Store.fromBase64` takes it. */
  readonly chunks: readonly string[];
}

/** Renders a module. It takes the three values as one object, or as three parameters. */
export type ModuleTemplate =
  | ((data: TemplateData) => string | Promise<string>)
  | ((variable: string, comment: string, chunks: readonly string[]) => string | Promise<string>);

/** Runs a user's template. */
export async function renderWith(template: ModuleTemplate, data: TemplateData): Promise<string> {
  const render = template as (...values: unknown[]) => unknown;
  try {
    const text = await (template.length > 1 ? render(data.variable, data.comment, data.chunks) : render(data));
    if (typeof text === "string") return text;
    throw new Error(`it returned ${typeof text}. Return the module's text.`);
  } catch (error) {
    throw new ZassetsError("ERR_BUILD", `The --template failed: ${messageOf(error)}`, { cause: error });
  }
}
