import { closeSync, openSync, readSync } from "node:fs";
import { inflateSync } from "node:zlib";
import type { GitObject } from "../model/types.js";
import { applyDelta, Cursor } from "./delta.js";

// The layouts are in gitformat-pack(5).
export const PACK_TYPES = [undefined, "commit", "tree", "blob", "tag"] as const;
const OFFSET_DELTA = 6;
export const REF_DELTA = 7;
export const INDEX_HEADER = Buffer.from([0xff, 0x74, 0x4f, 0x63, 0, 0, 0, 2]);
const NAMES_START = INDEX_HEADER.length + 256 * 4;
/** Git stops at 4095, so a longer chain is a loop. */
const LONGEST_CHAIN = 10_000;

function readAt(fd: number, position: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  return buffer.subarray(0, readSync(fd, buffer, 0, length, position));
}

/** Recently used objects, so that a walk along a chain of deltas does not start over at each step. */
export class BaseCache {
  private readonly objects = new Map<string, GitObject>();
  private room = 16 * 1024 * 1024;

  get(key: string): GitObject | undefined {
    return this.objects.get(key);
  }

  add(key: string, object: GitObject): void {
    // A small buffer keeps alive the larger one that it was cut from.
    const cost = ({ data }: GitObject): number => data.length + 2048;
    if (this.objects.has(key)) return;
    this.objects.set(key, object);
    this.room -= cost(object);
    if (this.room >= 0) return;
    for (const [oldest, evicted] of this.objects) {
      this.objects.delete(oldest);
      this.room += cost(evicted);
      if (this.room > 4 * 1024 * 1024) break;
    }
  }
}

/** Reads only the bytes that it needs. Both files stay open, and so outlive a repack. */
export class Pack {
  private readonly descriptors: number[] = [];
  private readonly index: number;
  private readonly data: number;
  private readonly fanOut: Buffer;
  private readonly count: number;

  /** `path` lacks the extension. `width` is the length of an object's name in bytes. */
  constructor(
    readonly path: string,
    private readonly width: number,
    private readonly cache: BaseCache,
  ) {
    try {
      this.index = this.open("idx");
      this.data = this.open("pack");
      const head = readAt(this.index, 0, NAMES_START);
      if (!head.subarray(0, 8).equals(INDEX_HEADER)) throw new RangeError(`${path}.idx is not of version 2`);
      this.fanOut = head.subarray(8);
      this.count = this.fanOut.readUInt32BE(255 * 4);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  close(): void {
    for (const fd of this.descriptors.splice(0)) closeSync(fd);
  }

  offsetOf(name: Buffer): number | undefined {
    const { width } = this;
    const first = name.readUInt8(0);
    let low = first === 0 ? 0 : this.fanOut.readUInt32BE((first - 1) * 4);
    let high = this.fanOut.readUInt32BE(first * 4);
    // Halve the range until one read covers it.
    while (high - low > 128) {
      const middle = (low + high) >>> 1;
      if (name.compare(readAt(this.index, NAMES_START + middle * width, width)) < 0) high = middle;
      else low = middle;
    }
    if (low === high) return undefined;
    const found = readAt(this.index, NAMES_START + low * width, (high - low) * width).indexOf(name);
    if (found < 0 || found % width !== 0) return undefined;
    const offsets = NAMES_START + this.count * (width + 4);
    const offset = readAt(this.index, offsets + (low + found / width) * 4, 4).readUInt32BE();
    if (offset < 2 ** 31) return offset;
    return Number(readAt(this.index, offsets + this.count * 4 + (offset - 2 ** 31) * 8, 8).readBigUInt64BE());
  }

  read(offset: number): GitObject {
    const deltas: { key: string; data: Buffer }[] = [];
    let key = `${offset}${this.path}`;
    let object = this.cache.get(key);
    for (let at = offset; !object; ) {
      const { type, base, data } = this.entryAt(at);
      if (type) object = { type, data };
      else if (base === undefined || deltas.length > LONGEST_CHAIN)
        throw new RangeError("its base is missing");
      else {
        deltas.push({ key, data });
        at = base;
        key = `${at}${this.path}`;
        object = this.cache.get(key);
      }
    }
    for (const delta of deltas.reverse()) {
      this.cache.add(key, object);
      object = { type: object.type, data: applyDelta(object.data, delta.data) };
      key = delta.key;
    }
    return object;
  }

  private open(extension: string): number {
    const fd = openSync(`${this.path}.${extension}`, "r");
    this.descriptors.push(fd);
    return fd;
  }

  private entryAt(offset: number): { type?: GitObject["type"]; base?: number; data: Buffer } {
    const cursor = new Cursor(readAt(this.data, offset, 64));
    const first = cursor.byte();
    const code = (first >> 4) & 7;
    const size = (first & 15) + (first & 0x80 ? cursor.number() * 16 : 0);
    let base: number | undefined;
    if (code === OFFSET_DELTA) {
      let distance = -1;
      for (let byte = 0x80; byte & 0x80; ) {
        byte = cursor.byte();
        distance = (distance + 1) * 128 + (byte & 0x7f);
      }
      base = offset - distance;
    } else if (code === REF_DELTA) {
      base = this.offsetOf(cursor.data.subarray(cursor.at, cursor.at + this.width));
      cursor.at += this.width;
    }
    // A pack does not say where an entry ends, but deflate never adds more than this.
    const deflated = readAt(this.data, offset + cursor.at, size + Math.ceil(size / 4) + 128);
    const data = inflateSync(deflated, { chunkSize: size + 64, maxOutputLength: size + 1 });
    if (data.length !== size) throw new RangeError("its size is wrong");
    return { type: PACK_TYPES[code], base, data };
  }
}
