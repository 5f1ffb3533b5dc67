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

function sizeBytes(size: number): number[] {
  return size < 0x80 ? [size] : [(size & 0x7f) | 0x80, ...sizeBytes(size >>> 7)];
}

function copyCommand(start: number, length: number): Buffer {
  if (length === 0) return Buffer.alloc(0);
  const command = Buffer.alloc(8, 0xff);
  command.writeUInt32LE(start, 1);
  command.writeUIntLE(length, 5, 3);
  return command;
}

/**
 * Keeps the start and end that the two have in common, which suits a tree or file that changed in one
 * place. Undefined when that saves less than half. Neither may reach 16 MB, the most that one command copies.
 */
export function createDelta(base: Buffer, target: Buffer): Buffer | undefined {
  const most = Math.min(base.length, target.length);
  let head = 0;
  let tail = 0;
  while (head < most && base[head] === target[head]) head++;
  while (head + tail < most && base[base.length - 1 - tail] === target[target.length - 1 - tail]) tail++;
  if (head + tail < target.length / 2) return undefined;

  const parts = [Buffer.from([...sizeBytes(base.length), ...sizeBytes(target.length)]), copyCommand(0, head)];
  for (let at = head; at < target.length - tail; at += 0x7f) {
    const inserted = target.subarray(at, Math.min(at + 0x7f, target.length - tail));
    parts.push(Buffer.from([inserted.length]), inserted);
  }
  return Buffer.concat([...parts, copyCommand(base.length - tail, tail)]);
}
