import { discardUnfinished } from "../src/atomic-file.js";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Calls `act` at the first Ctrl-C or request to terminate, until the function that it returns is called. */
function onSignal(act: (signal: NodeJS.Signals) => void): () => void {
  const stop = (): void => {
    for (const signal of SIGNALS) process.off(signal, listener);
  };
  const listener = (signal: NodeJS.Signals): void => {
    stop();
    act(signal);
  };
  for (const signal of SIGNALS) process.on(signal, listener);
  return stop;
}

/** Resolves on Ctrl-C or a request to terminate. A second signal ends the process at once. */
export function interruption(): Promise<unknown> {
  return new Promise(onSignal);
}

/** Runs a job that writes files. If it is interrupted, its temporary files go before the process does. */
export function discardingOnSignal<T>(job: () => Promise<T>): Promise<T> {
  const stop = onSignal((signal) => {
    discardUnfinished();
    process.kill(process.pid, signal);
  });
  return job().finally(stop);
}
