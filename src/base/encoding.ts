import { InvalidError } from "./errors.js";

type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be";

const ANY = -1;

/** How each encoding starts, with a byte-order mark or with an ASCII character (YAML 1.2, section 5.2). */
const OPENINGS: [Encoding, number[]][] = [
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-32be", [0, 0, 0, ANY]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32le", [ANY, 0, 0, 0]],
  ["utf-16be", [0xfe, 0xff]],
  ["utf-16be", [0, ANY]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16le", [ANY, 0]],
];

/** What git stores in a file's place, by how that starts. */
const STAND_INS = Object.entries({
  "\0GITCRYPT\0": "git-crypt encrypts it",
  "version https://git-lfs.github.com/spec/": "Git LFS keeps it outside the repo",
});

function refuseStandIn(bytes: Uint8Array, file: string): void {
  const start = String.fromCharCode(...bytes.subarray(0, 64));
  const [, cause] = STAND_INS.find(([opening]) => start.startsWith(opening)) ?? [];
  if (!cause) return;
  const hint = "take the file out of that filter in .gitattributes, and add its text to git anew";
  throw new InvalidError([{ file, message: `${cause}, so git does not hold its text`, hint }]);
}

/** A file's text without its byte-order mark. A legacy code page is refused, since it could be any of them. */
export function decodeText(bytes: Uint8Array, file: string): string {
  refuseStandIn(bytes, file);
  const opens = (start: number[]): boolean => start.every((byte, at) => byte === ANY || byte === bytes[at]);
  const encoding = OPENINGS.find(([, start]) => opens(start))?.[0] ?? "utf-8";
  const text = decodeAs(encoding, bytes);
  if (text !== undefined) return text.replace(/^\ufeff+/, "");

  const hint = "save the file as UTF-8";
  if (encoding !== "utf-8") {
    const message = `the file starts like ${encoding.toUpperCase()}, but is cut short or is not text`;
    throw new InvalidError([{ file, message, hint }]);
  }
  const message = "this line is not UTF-8; the file may be in a legacy code page such as Windows-1252";
  throw new InvalidError([{ file, line: firstBadLine(bytes), message, hint }]);
}

/** Takes CRLF, a lone CR, and CR CR LF, which is CRLF converted once too often. */
export function toLineFeeds(text: string): string {
  return text.replace(/\r\r?\n|\r/g, "\n");
}

function decodeAs(encoding: Encoding, bytes: Uint8Array): string | undefined {
  try {
    if (encoding.startsWith("utf-32")) return decodeUtf32(bytes, encoding === "utf-32le");
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let text = "";
  for (let at = 0; at < bytes.length; at += 4) text += String.fromCodePoint(view.getUint32(at, littleEndian));
  return text;
}

function firstBadLine(bytes: Uint8Array): number {
  const lenient = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
  const encoded = new TextEncoder().encode(lenient);
  let line = 1;
  for (let at = 0; at < bytes.length && bytes[at] === encoded[at]; at++) if (bytes[at] === 0x0a) line++;
  return line;
}
