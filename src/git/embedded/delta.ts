/** Walks through the variable-length numbers that packs and deltas are made of. */
export class Cursor {
  at = 0;

  constructor(readonly data: Buffer) {}

  byte(): number {
    return this.data.readUInt8(this.at++);
  }

  /** Seven bits a byte, lowest first; a set top bit says that more follow. */
  number(): number {
    let value = 0;
    for (let scale = 1, byte = 0x80; byte & 0x80; scale *= 128) {
      byte = this.byte();
      value += (byte & 0x7f) * scale;
    }
    return value;
  }

  /** A number of `length` bytes, of which only those with a bit in `mask` are stored. */
  sparse(mask: number, length: number): number {
    let value = 0;
    for (let n = 0; n < length; n++) if (mask & (1 << n)) value += this.byte() * 256 ** n;
    return value;
  }
}

/** The format is in gitformat-pack(5), under "Deltified representation". */
export function applyDelta(base: Buffer, delta: Buffer): Buffer {
  const cursor = new Cursor(delta);
  if (cursor.number() !== base.length) throw new RangeError("a delta does not fit its base");
  const result = Buffer.allocUnsafe(cursor.number());
  let filled = 0;
  while (cursor.at < delta.length) {
    const command = cursor.byte();
    if (command & 0x80) {
      const start = cursor.sparse(command, 4);
      filled += base.copy(result, filled, start, start + (cursor.sparse(command >> 4, 3) || 0x10000));
    } else {
      filled += delta.copy(result, filled, cursor.at, cursor.at + command);
      cursor.at += command;
    }
  }
  if (filled !== result.length) throw new RangeError("a delta is cut short");
  return result;
}
