/** What a binary runs on, in Node's words. A file for macOS may hold code for several processors. */
export interface System {
  readonly platform: "linux" | "win32" | "darwin";
  readonly archs: readonly string[];
}

const ELF_MACHINES: Record<number, string> = {
  3: "ia32",
  21: "ppc64",
  22: "s390x",
  40: "arm",
  62: "x64",
  183: "arm64",
  243: "riscv64",
  258: "loong64",
};
const PE_MACHINES: Record<number, string> = { 332: "ia32", 34404: "x64", 43620: "arm64" };
const MACH_CPUS: Record<number, string> = { 16777223: "x64", 16777228: "arm64" };

/** Reads the header of an executable or a library; undefined for any other file. */
export function systemOf(bytes: Buffer): System | undefined {
  if (bytes.length < 128) return undefined;
  const of = (platform: System["platform"], names: Record<number, string>, ...codes: number[]): System => ({
    platform,
    archs: codes.map((code) => names[code] ?? "unknown"),
  });
  const magic = bytes.readUInt32BE(0);
  if (magic === 0x7f454c46)
    return of("linux", ELF_MACHINES, bytes[5] === 2 ? bytes.readUInt16BE(18) : bytes.readUInt16LE(18));
  if (magic === 0xcffaedfe) return of("darwin", MACH_CPUS, bytes.readUInt32LE(4));
  if (magic === 0xcafebabe) return of("darwin", MACH_CPUS, bytes.readUInt32BE(8), bytes.readUInt32BE(28));
  const header = bytes.readUInt32LE(0x3c);
  const isPe =
    magic >>> 16 === 0x4d5a && bytes.toString("latin1", header, header + 4) === "PE\0\0" && header + 256 < bytes.length;
  return isPe ? of("win32", PE_MACHINES, bytes.readUInt16LE(header + 4)) : undefined;
}

/** `linux-x64`. */
export function nameOfSystem({ platform, archs }: System): string {
  return `${platform}-${archs.join("+")}`;
}
