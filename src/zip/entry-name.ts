import { isUtf8 } from "node:buffer";
import { crc32 } from "node:zlib";
import { extraField } from "./extra-field.js";

const UNICODE_PATH_FIELD = 0x7075;

/** Code page 437 from 0x80 up, the zip format's original character set. */
const CP437 =
  "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
  "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0";

/** An entry's name: its Unicode path field (4.6.9), else UTF-8 where that is valid, else CP437. */
export function decodeEntryName(fileName: Buffer, extra: Buffer): string {
  const field = extraField(extra, UNICODE_PATH_FIELD);
  // The field holds the CRC of the plain name, to show that no older tool has renamed the entry since.
  if (field && field.length > 5 && field[0] === 1 && field.readUInt32LE(1) === crc32(fileName)) {
    if (isUtf8(field.subarray(5))) return field.toString("utf8", 5);
  }
  if (isUtf8(fileName)) return fileName.toString("utf8");
  return Array.from(fileName, (byte) => (byte < 0x80 ? String.fromCharCode(byte) : CP437[byte - 0x80])).join("");
}
