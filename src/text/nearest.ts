/** The candidate most like `wanted`. With `within`, only one that at most so many edits reach. */
export function nearest(
  wanted: string,
  candidates: Iterable<string>,
  within = Number.POSITIVE_INFINITY,
): string | undefined {
  const target = wanted.toLowerCase().slice(-200);
  const baseName = target.slice(target.lastIndexOf("/") + 1);
  let best: string | undefined;
  let limit = within + 1;
  for (const candidate of candidates) {
    const lower = candidate.toLowerCase();
    // The right name in the wrong folder is a likelier slip than its edit distance says.
    const moved = lower === baseName || lower.endsWith(`/${baseName}`);
    const distance = Math.min(editDistance(target, lower, limit), moved || isSwap(target, lower) ? 1.5 : limit);
    if (distance < limit) [best, limit] = [candidate, distance];
  }
  return best;
}

/** " Did you mean …?", or nothing where no candidate is near enough. */
export function didYouMean(wanted: string, candidates: Iterable<string>, within?: number): string {
  const found = nearest(wanted, candidates, within);
  return found === undefined ? "" : ` Did you mean ${found}?`;
}

/** Whether two letters that are neighbours have changed places. */
function isSwap(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2);
}

function editDistance(a: string, b: string, limit: number): number {
  if (Math.abs(a.length - b.length) >= limit) return limit;
  const row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    let diagonal = i - 1;
    let left = i;
    let least = i;
    for (let j = 1; j <= b.length; j++) {
      const above = row[j] as number;
      left = Math.min(above + 1, left + 1, diagonal + (a[i - 1] === b[j - 1] ? 0 : 1));
      row[j] = left;
      diagonal = above;
      least = Math.min(least, left);
    }
    if (least >= limit) return limit;
  }
  return row[b.length] as number;
}
