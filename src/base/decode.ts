const MULTIBYTE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

/** Windows-1252, unless it is mostly UTF-8, which a stray byte must not garble. */
function decodeLegacy(bytes: Buffer): string {
  // Streaming avoids a shortcut in some Node releases that reads this code page as Latin-1.
  const legacy = new TextDecoder("windows-1252").decode(bytes, { stream: true });
  const raw = bytes.toString("latin1");
  const rest = raw.replace(MULTIBYTE, "");
  const strays = rest.length - rest.replace(/[\x80-\xff]/g, "").length;
  if (raw.length - rest.length < 2 * strays) return legacy;
  return raw
    .replace(new RegExp(`${MULTIBYTE.source}|[\\x80-\\xff]`, "g"), (unit: string, at: number) =>
      unit.length > 1 ? bytes.toString("utf8", at, at + unit.length) : legacy.charAt(at),
    )
    .replace(/^\ufeff/, "");
}

/** Reads a file as people save it: UTF-8 with or without a BOM, UTF-16 either way round, or else Windows-1252. */
export function decodeText(bytes: Buffer): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return decodeLegacy(bytes);
  }
}
