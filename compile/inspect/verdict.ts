import type { Position, Warning } from "../base/diagnostics.js";

/** What verifying a pack has found. A fault is damage; a warning is something that the pack was built with. */
export class Verdict {
  readonly faults: Warning[] = [];
  readonly warnings: Warning[] = [];

  fault(file: string, message: string): void {
    this.faults.push({ file, message });
  }

  warn(file: string, message: string, position?: Position): void {
    this.warnings.push({ file, ...position, message });
  }
}
