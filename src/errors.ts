/** The `code` of every error that zassets throws on purpose. */
export type ErrorCode =
  | "ENOENT"
  | "ERR_BUILD"
  | "ERR_CONFLICT"
  | "ERR_CORRUPT"
  | "ERR_FORMAT_VERSION"
  | "ERR_IO"
  | "ERR_LIMIT"
  | "ERR_NO_PACK"
  | "ERR_STALE"
  | "ERR_UNSAFE_PATH"
  | "ERR_UNSUPPORTED"
  | "ERR_USAGE";

/** An error whose message names the file, the cause and the remedy. */
export class ZassetsError extends Error {
  override readonly name = "ZassetsError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** Tells our errors from others, also those of another copy of zassets. */
export function isOurError(error: unknown): error is ZassetsError {
  return error instanceof Error && error.name === "ZassetsError";
}

/** The `code` of anything thrown. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const SYSTEM_CAUSES: Record<string, string> = {
  EACCES: "permission denied. Check its owner and mode",
  EDQUOT: "the disk quota is used up. Free some space and try again",
  EEXIST: "a file is in the way. Move it or choose another path",
  EFBIG: "the file is larger than this system allows. Raise the limit or choose another disk",
  EISDIR: "it is a folder, where a file is needed. Choose another path",
  ELOOP: "its symbolic links form a loop. Remove one of them",
  ENAMETOOLONG: "the name is too long for this system. Shorten it",
  ENOENT: "no such file or folder. Check the path",
  ENOSPC: "the disk is full. Free some space and try again",
  ENOTDIR: "part of the path is a file, not a folder. Choose another path",
  EPERM: "not permitted. Check its owner and mode",
  EROFS: "the disk is read-only. Choose another path",
};

/** Words a failed system call on `path`. Anything that is not one is returned as it is. */
export function fileError(action: string, path: string, error: unknown): unknown {
  const code = codeOf(error);
  if (isOurError(error) || code === undefined || !/^E[A-Z]+$/.test(code)) return error;
  const isHeld = process.platform === "win32" && (code === "EPERM" || code === "EBUSY");
  const cause = isHeld
    ? "Windows cannot replace a file that a program has open. Stop that program, or check the permissions"
    : (SYSTEM_CAUSES[code] ?? messageOf(error));
  const ours = code === "ENOENT" ? code : "ERR_IO";
  return new ZassetsError(ours, `${path}: cannot ${action} (${code}): ${cause}.`, { cause: error });
}

/** The error for damaged data in `where`. */
export function corrupt(where: string, cause: string): ZassetsError {
  return new ZassetsError("ERR_CORRUPT", `${where}: ${cause}. Build or copy the file again.`);
}
