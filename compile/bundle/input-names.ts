import { dirname, resolve } from "node:path";
import type { Message } from "esbuild";
import type { Warning } from "../base/diagnostics.js";
import type { Disk } from "../base/disk.js";
import { positionOf } from "../base/esbuild-messages.js";
import type { Place } from "../base/file.js";
import { realPathOf } from "../base/real-path.js";
import type { Sources } from "../collect/sources.js";
import type { BundleNeeds } from "./needs.js";
import type { PackPlugin } from "./plugin.js";

/** Turns the names that esbuild gives its inputs into ours. */
export class InputNames {
  /** What esbuild's names are relative to: the first input, so that they are the same wherever the project lies. */
  readonly folder: string;
  readonly #sources: Sources;
  readonly #disk: Disk;
  readonly #plugin: PackPlugin;

  constructor({ sources, settings }: BundleNeeds, disk: Disk, plugin: PackPlugin) {
    const [input] = sources.inputs;
    const isOnDisk = input !== undefined && !disk.isVirtual(input.origin);
    this.folder = realPathOf(isOnDisk ? (input.isFolder ? input.origin : dirname(input.origin)) : settings.cwd);
    this.#sources = sources;
    this.#disk = disk;
    this.#plugin = plugin;
  }

  /** The path on disk. A module that is imported with a query is named with it. */
  pathOf(input: string): string {
    const path = resolve(this.folder, input);
    return /[?#]/.test(input) && this.#disk.kind(path) !== "file" ? path.replace(/[?#][^\\/]*$/, "") : path;
  }

  placeOf(input: string): Place {
    return this.#plugin.placeOf(this.pathOf(input));
  }

  /** What messages call an input, or an import that is left to the browser. */
  display(input: string): string {
    const marked = this.#plugin.markers.table.get(input.replace(/^__zassets_|__.*$/g, ""));
    return marked?.path ?? this.#sources.display(this.placeOf(input).origin);
  }

  warningOf(message: Message): Warning {
    return { file: this.display(message.location?.file ?? "."), ...positionOf(message), message: message.text };
  }
}
