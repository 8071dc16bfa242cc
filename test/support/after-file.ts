const tasks = [];

/** Has `task` run when the current test file ends. A shared module is loaded only once, so it cannot use `afterAll`. */
export const afterFile = (task) => void tasks.push(task);

/** Runs those tasks, the latest first. */
export async function endFile() {
  while (tasks.length > 0) await tasks.pop()();
}
