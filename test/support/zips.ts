import { crc32, deflateRawSync } from "node:zlib";

const u16 = (value) => Buffer.from(Uint16Array.of(value).buffer);
const u32 = (value) => Buffer.from(Uint32Array.of(value).buffer);

/** Writes a zip by hand, so that its headers can say anything. Each entry is `{ name, data, size?, copies?, extra? }`. */
export function handMadeZip(entries) {
  const [local, central] = [[], []];
  let offset = 0;
  for (const { name, data, size, copies = 1, extra = Buffer.alloc(0) } of entries) {
    const [bytes, fileName] = [Buffer.from(data), Buffer.from(name)];
    const packed = deflateRawSync(bytes);
    const shared = [
      u16(20),
      u16(0),
      u16(8),
      u32(0),
      u32(crc32(bytes)),
      u32(packed.length),
      u32(size ?? bytes.length),
      u16(fileName.length),
      u16(extra.length),
    ];
    local.push(Buffer.concat([u32(0x04034b50), ...shared, fileName, extra, packed]));
    central.push(
      ...Array(copies).fill(
        Buffer.concat([u32(0x02014b50), u16(20), ...shared, Buffer.alloc(10), u32(offset), fileName, extra]),
      ),
    );
    offset += local.at(-1).length;
  }
  const directory = Buffer.concat(central);
  return Buffer.concat([
    ...local,
    directory,
    u32(0x06054b50),
    u32(0),
    u16(central.length),
    u16(central.length),
    u32(directory.length),
    u32(offset),
    u16(0),
  ]);
}
