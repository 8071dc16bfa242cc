const kilobytes = new Intl.NumberFormat("en", { style: "unit", unit: "kilobyte", maximumFractionDigits: 1 });

/** How large a file is as the server sends it, and in which encoding. */
export async function sizeOnTheWire(url: string): Promise<string> {
  const { headers } = await fetch(url, { method: "HEAD" });
  const size = kilobytes.format(Number(headers.get("content-length")) / 1000);
  return [size, headers.get("content-encoding")].filter(Boolean).join(", ");
}
