import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { isatty } from "node:tty";

const FORWARDED: NodeJS.Signals[] = ["SIGINT", "SIGQUIT", "SIGTERM", "SIGHUP", "SIGUSR1", "SIGUSR2"];

/** How a child ended. */
export type Ending = { status: number } | { signal: NodeJS.Signals };

/** Runs a program on this process's standard streams, and passes it the signals that this process gets. */
export function runChild(path: string, args: readonly string[]): Promise<Ending> {
  const signals = process.platform === "win32" ? FORWARDED.slice(0, 1) : FORWARDED;
  const forward = (signal: NodeJS.Signals): void => {
    // The terminal has sent its keys' signals to the child too, and a second Ctrl-C often means "force".
    if (!(["SIGINT", "SIGQUIT"].includes(signal) && ownsTerminal())) child.kill(signal);
  };
  for (const signal of signals) process.on(signal, forward);
  const child = spawn(path, args, { stdio: "inherit" });
  return new Promise<Ending>((resolve, reject) => {
    child.on("error", reject).on("exit", (status, signal) => resolve(signal ? { signal } : { status: status ?? 1 }));
  }).finally(() => {
    for (const signal of signals) process.off(signal, forward);
  });
}

/** Whether this process is in its terminal's foreground group. */
function ownsTerminal(): boolean {
  if (!existsSync("/proc/self/stat")) return [0, 1, 2].some(isatty);
  const stat = readFileSync("/proc/self/stat", "utf8");
  const [_state, _parent, group, _session, _terminal, foregroundGroup] = stat
    .slice(stat.lastIndexOf(")") + 2)
    .split(" ");
  return group === foregroundGroup;
}
