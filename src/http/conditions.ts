import type { RequestFields } from "./exchange.js";

/** What a request's conditions are compared with. */
export interface Validators {
  readonly etag: string;
  /** In whole seconds, as milliseconds since 1970. */
  readonly lastModified: number | undefined;
}

/** The status that a failed precondition calls for, in the order of RFC 9110, 13.2.2. */
export function failedCondition(fields: RequestFields, { etag, lastModified }: Validators): 304 | 412 | undefined {
  // A comparison with NaN is false, which ignores a date that is absent or invalid on either side.
  const modified = lastModified ?? Number.NaN;
  const ifMatch = fields["if-match"];
  if (ifMatch !== undefined) {
    if (!listsTag(ifMatch, [etag])) return 412;
  } else if (modified > parseHttpDate(fields["if-unmodified-since"])) {
    return 412;
  }
  const ifNoneMatch = fields["if-none-match"];
  if (ifNoneMatch !== undefined) return listsTag(ifNoneMatch, [etag, `W/${etag}`]) ? 304 : undefined;
  return modified <= parseHttpDate(fields["if-modified-since"]) ? 304 : undefined;
}

/** Whether `If-Range` lets a range be served (13.1.5). */
export function allowsRange(ifRange: string | undefined, { etag, lastModified }: Validators): boolean {
  return ifRange === undefined || ifRange === etag || parseHttpDate(ifRange) === lastModified;
}

function listsTag(field: string, tags: readonly string[]): boolean {
  return field === "*" || (field.match(/(?:W\/)?"[^"]*"/g) ?? []).some((tag) => tags.includes(tag));
}

const IMF_FIXDATE = /^[A-Z][a-z]{2}, \d\d [A-Z][a-z]{2} \d{4} \d\d:\d\d:\d\d GMT$/;
const RFC_850_DATE = /^[A-Z][a-z]+, (\d\d)-([A-Z][a-z]{2})-(\d\d) (\d\d:\d\d:\d\d) GMT$/;
const ASCTIME_DATE = /^[A-Z][a-z]{2} [A-Z][a-z]{2} [ \d]\d \d\d:\d\d:\d\d \d{4}$/;

/** The three forms of 5.6.7, and nothing else that `Date.parse` would take. */
function parseHttpDate(field: string | undefined): number {
  if (field === undefined) return Number.NaN;
  if (IMF_FIXDATE.test(field)) return Date.parse(field);
  if (ASCTIME_DATE.test(field)) return Date.parse(`${field} GMT`);
  const [, day, month, shortYear, time] = RFC_850_DATE.exec(field) ?? [];
  if (shortYear === undefined) return Number.NaN;
  const latest = new Date().getUTCFullYear() + 50;
  return Date.parse(`${day} ${month} ${latest - ((latest - Number(shortYear)) % 100)} ${time} GMT`);
}
