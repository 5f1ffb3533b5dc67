import { StorageError } from "../../base/errors.js";
import { byText } from "../../base/text.js";
import { placeFor } from "./search.js";
import type { HashName } from "./types.js";

/**
 * A tree object, searched and edited where it lies: with thousands of entries, decoding them all would be most
 * of a save. Names and entries are bytes held in latin1 strings, so a name that is not UTF-8 stays as it was.
 */
export class RawTree {
  private readonly bytes: string;
  /** Where each entry starts, and then where the last one ends. */
  private readonly starts = [0];

  constructor(data: Buffer, hash: HashName) {
    this.bytes = data.toString("latin1");
    const oidLength = hash === "sha1" ? 20 : 32;
    for (let at = 0; at < this.bytes.length; this.starts.push(at)) {
      const nul = this.bytes.indexOf("\0", at);
      if (nul < 0) throw new StorageError("a git tree is damaged", { hint: "run `git fsck`" });
      at = nul + 1 + oidLength;
    }
  }

  get(name: string): string | undefined {
    const place = this.placeOf(name);
    return place === undefined ? undefined : this.between(place, place + 1);
  }

  values(): string[] {
    return this.starts.slice(1).map((_, n) => this.between(n, n + 1));
  }

  /** The folders, and the files with this word in their name. */
  foldersAnd(word: string): string[] {
    const { bytes, starts } = this;
    const found: string[] = [];
    let next = bytes.indexOf(word);
    for (let n = 0; n < starts.length - 1; n++) {
      const start = starts[n] ?? 0;
      const end = starts[n + 1] ?? 0;
      const mayHaveWord = next >= 0 && next < end;
      if (mayHaveWord) next = bytes.indexOf(word, end);
      if (!isFile(bytes, start) || (mayHaveWord && nameOf(bytes, start).includes(word)))
        found.push(bytes.slice(start, end));
    }
    return found;
  }

  folders(): string[] {
    // No name has a slash.
    return this.foldersAnd("/");
  }

  fileNames(): string[] {
    const { bytes, starts } = this;
    return starts.filter((at) => isFile(bytes, at)).map((at) => nameOf(bytes, at));
  }

  /** The entries that the other tree lacks or has otherwise. */
  notIn(other: RawTree): string[] {
    const found: string[] = [];
    for (let n = 0, place = 0; n < this.starts.length - 1; n++) {
      const raw = this.between(n, n + 1);
      if (!other.hasAt(place, raw)) place = other.search(keyOf(raw));
      if (other.hasAt(place, raw)) place++;
      else found.push(raw);
    }
    return found;
  }

  /** The bytes of the tree with these entries, by name, put in. A name with no entry is taken out. */
  edited(entries: ReadonlyMap<string, string | undefined>): Buffer {
    const removed = new Set([...entries.keys()].flatMap((name) => this.placeOf(name) ?? []));
    const added = new Map<number, string>();
    const fresh = [...entries.values()].flatMap((raw) => (raw ? { raw, key: keyOf(raw) } : []));
    for (const { raw, key } of fresh.sort((a, b) => byText(a.key, b.key))) {
      const place = this.search(key);
      added.set(place, (added.get(place) ?? "") + raw);
    }

    let [bytes, next] = ["", 0];
    for (const place of [...new Set([...removed, ...added.keys()])].sort((a, b) => a - b)) {
      bytes += this.between(next, place) + (added.get(place) ?? "");
      next = removed.has(place) ? place + 1 : place;
    }
    return Buffer.from(bytes + this.between(next, this.starts.length - 1), "latin1");
  }

  private between(first: number, after: number): string {
    return this.bytes.slice(this.starts[first], this.starts[after]);
  }

  private hasAt(place: number, raw: string): boolean {
    return this.bytes.startsWith(raw, this.starts[place]);
  }

  private placeOf(name: string): number | undefined {
    for (const key of [name, `${name}/`]) {
      const place = this.search(key);
      if (place < this.starts.length - 1 && keyOf(this.bytes, this.starts[place]) === key) return place;
    }
    return undefined;
  }

  private search(key: string): number {
    return placeFor(key, this.starts.length - 1, (place) => keyOf(this.bytes, this.starts[place]));
  }
}

/** The name of the entry that starts at an offset. */
export function nameOf(bytes: string, at = 0): string {
  return bytes.slice(bytes.indexOf(" ", at) + 1, bytes.indexOf("\0", at));
}

/** A link or a submodule counts as one. Old tools wrote a folder's mode with a leading zero. */
function isFile(bytes: string, at: number): boolean {
  return bytes[at] === "1";
}

/** Git sorts a folder as if its name ended in a slash. */
function keyOf(bytes: string, at = 0): string {
  return isFile(bytes, at) ? nameOf(bytes, at) : `${nameOf(bytes, at)}/`;
}
