import { createHash } from "node:crypto";
import { deflateSync } from "node:zlib";
import type { GitObject, HashName, Oid } from "../model/types.js";
import { createDelta } from "./delta.js";
import { INDEX_HEADER, PACK_TYPES, REF_DELTA } from "./pack.js";

/** Which objects are tried as deltas, against how many earlier ones, and how long a chain may grow. */
const DELTAS = { smallest: 512, largest: 4 * 1024 * 1024, window: 12, depth: 40 };

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

// `zlib.crc32` came only with Node 20.15.
function crc32(data: Buffer): number {
  let crc = -1;
  for (let at = 0; at < data.length; at++)
    crc = (CRC_TABLE[(crc ^ (data[at] ?? 0)) & 0xff] ?? 0) ^ (crc >>> 8);
  return ~crc >>> 0;
}

function words(values: readonly number[]): Buffer {
  const buffer = Buffer.allocUnsafe(values.length * 4);
  for (const [n, value] of values.entries()) buffer.writeUInt32BE(value, n * 4);
  return buffer;
}

export function withChecksum(parts: readonly Buffer[], hash: HashName): Buffer {
  const digest = createHash(hash);
  for (const part of parts) digest.update(part);
  return Buffer.concat([...parts, digest.digest()]);
}

function encodeEntry(code: number, data: Buffer, base: Oid = ""): Buffer {
  const header = [(code << 4) | (data.length & 15)];
  for (let rest = data.length >>> 4; rest > 0; rest >>>= 7) header.push(rest & 0x7f);
  const flagged = header.map((byte, n) => (n < header.length - 1 ? byte | 0x80 : byte));
  return Buffer.concat([
    Buffer.from(flagged),
    Buffer.from(base, "hex"),
    deflateSync(data, { chunkSize: 1024 }),
  ]);
}

/** Builds a pack in memory, so it suits tens of megabytes and not gigabytes. */
export class PackWriter {
  private readonly entries: { oid: Oid; offset: number; bytes: Buffer }[] = [];
  private readonly recent: (GitObject & { oid: Oid; depth: number })[] = [];
  size = 12;

  constructor(private readonly hash: HashName) {}

  add(oid: Oid, object: GitObject): void {
    const bytes = this.asDelta(oid, object) ?? encodeEntry(PACK_TYPES.indexOf(object.type), object.data);
    this.entries.push({ oid, offset: this.size, bytes });
    this.size += bytes.length;
  }

  pack(): Buffer {
    const header = [Buffer.from("PACK"), words([2, this.entries.length])];
    return withChecksum([...header, ...this.entries.map((entry) => entry.bytes)], this.hash);
  }

  index(packChecksum: Buffer): Buffer {
    const sorted = this.entries.toSorted((a, b) => (a.oid < b.oid ? -1 : 1));
    const fanOut = new Array<number>(256).fill(0);
    for (const [n, { oid }] of sorted.entries()) fanOut.fill(n + 1, Number.parseInt(oid.slice(0, 2), 16));
    const names = Buffer.from(sorted.map((entry) => entry.oid).join(""), "hex");
    const sums = words(sorted.map((entry) => crc32(entry.bytes)));
    const offsets = words(sorted.map((entry) => entry.offset));
    return withChecksum([INDEX_HEADER, words(fanOut), names, sums, offsets, packChecksum], this.hash);
  }

  private asDelta(oid: Oid, { type, data }: GitObject): Buffer | undefined {
    if (data.length < DELTAS.smallest || data.length > DELTAS.largest) return undefined;
    const added = { oid, type, data, depth: 0 };
    const bases = this.recent.filter((base) => base.type === type);
    this.recent.unshift(added);
    this.recent.splice(DELTAS.window);
    for (const base of bases) {
      const delta = createDelta(base.data, data);
      if (!delta) continue;
      if (base.depth === DELTAS.depth) break;
      added.depth = base.depth + 1;
      return encodeEntry(REF_DELTA, delta, base.oid);
    }
    return undefined;
  }
}

export function packOf(objects: Iterable<readonly [Oid, GitObject]>, hash: HashName): PackWriter {
  const writer = new PackWriter(hash);
  for (const [oid, object] of objects) writer.add(oid, object);
  return writer;
}
