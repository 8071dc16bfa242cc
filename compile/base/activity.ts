/** What a job is doing, for a command that has to choose what Ctrl-C does. */
export type Activity = "computing" | "writing";

/** How many jobs are at each activity. */
export const activities: Record<Activity, number> = { computing: 0, writing: 0 };

let listener: (() => void) | undefined;

/** Calls `onChange` whenever `activities` changes. */
export function followActivities(onChange: () => void): void {
  listener = onChange;
}

/** Counts `work` as an activity while it runs. */
export async function during<T>(activity: Activity, work: () => Promise<T>): Promise<T> {
  await count(activity, 1);
  try {
    return await work();
  } finally {
    await count(activity, -1);
  }
}

async function count(activity: Activity, change: number): Promise<void> {
  // A signal that has come has to be heard before its listener goes. The first turn may begin after the loop's poll.
  for (let turn = 0; listener && turn < 2; turn++) await new Promise(setImmediate);
  activities[activity] += change;
  listener?.();
}

const LONGEST_STRETCH_MS = 100;
let pausedAt = 0;

/** Gives signals and timers a turn, if they have had none from here for a while. Long loops that write call it. */
export async function pauseIfDue(): Promise<void> {
  if (Date.now() - pausedAt < LONGEST_STRETCH_MS) return;
  await new Promise(setImmediate);
  pausedAt = Date.now();
}
