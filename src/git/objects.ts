import { createHash } from "node:crypto";
import { StorageError } from "../errors.js";
import type { Commit, GitObject, HashName, Oid, Signature } from "./types.js";

export const FILE_MODE = "100644";
export const TREE_MODE = "40000";

export interface TreeEntry {
  mode: string;
  name: string;
  oid: Oid;
}

/**
 * A tree's entries by name. Names and entries stay raw bytes, held in latin1 strings: that is quick for
 * thousands of entries, and a neighbour whose name is not UTF-8 is written back as it was.
 */
export type RawTree = ReadonlyMap<string, string>;

export function hashObject(hash: HashName, { type, data }: GitObject): Oid {
  return createHash(hash).update(`${type} ${data.length}\0`).update(data).digest("hex");
}

export function splitTree(data: Buffer, hash: HashName): RawTree {
  const bytes = data.toString("latin1");
  const oidLength = hash === "sha1" ? 20 : 32;
  const entries = new Map<string, string>();
  for (let start = 0; start < bytes.length; ) {
    const space = bytes.indexOf(" ", start);
    const nul = bytes.indexOf("\0", space);
    if (space < 0 || nul < 0) throw new StorageError("a git tree is damaged", { hint: "run `git fsck`" });
    const end = nul + 1 + oidLength;
    entries.set(bytes.slice(space + 1, nul), bytes.slice(start, end));
    start = end;
  }
  return entries;
}

/** Entries that `splitTree` gave are in order, and stay so until a name is added. */
export function joinTree(entries: RawTree, { inOrder = false } = {}): Buffer {
  return Buffer.from((inOrder ? [...entries.values()] : sorted(entries)).join(""), "latin1");
}

function sorted(entries: RawTree): string[] {
  // Git sorts a folder as if its name ended in a slash.
  const keyed = Array.from(entries, ([name, raw]) => ({ key: raw.startsWith("4") ? `${name}/` : name, raw }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ raw }) => raw);
}

export function rawName(name: string): string {
  return /^[ -~]*$/.test(name) ? name : Buffer.from(name).toString("latin1");
}

export function encodeEntry({ mode, name, oid }: TreeEntry): string {
  return `${mode} ${rawName(name)}\0${Buffer.from(oid, "hex").toString("latin1")}`;
}

export function decodeEntry(raw: string): TreeEntry {
  const bytes = Buffer.from(raw, "latin1");
  const [space, nul] = [raw.indexOf(" "), raw.indexOf("\0")];
  return {
    mode: raw.slice(0, space),
    name: bytes.toString("utf8", space + 1, nul),
    oid: bytes.toString("hex", nul + 1),
  };
}

export function encodeTree(entries: readonly TreeEntry[]): Buffer {
  return joinTree(new Map(entries.map((entry) => [rawName(entry.name), encodeEntry(entry)])));
}

export function decodeTree(data: Buffer, hash: HashName): TreeEntry[] {
  return Array.from(splitTree(data, hash).values(), decodeEntry);
}

export function encodeSignature({ name, email, seconds, zone }: Signature): string {
  return `${name} <${email}> ${seconds} ${zone}`;
}

function decodeSignature(line = ""): Signature {
  const [, name = "", email = "", seconds = "0", zone = "+0000"] =
    /^([^<]*)<([^>]*)> (\d+) (\S+)/.exec(line) ?? [];
  return { name: name.trim(), email, seconds: Number(seconds), zone };
}

export function encodeCommit({ tree, parents, author, committer, message }: Commit): Buffer {
  const headers = [
    `tree ${tree}`,
    ...parents.map((parent) => `parent ${parent}`),
    `author ${encodeSignature(author)}`,
    `committer ${encodeSignature(committer)}`,
  ];
  return Buffer.from(`${headers.join("\n")}\n\n${message.endsWith("\n") ? message : `${message}\n`}`);
}

export function decodeCommit(data: Buffer): Commit {
  const text = data.toString();
  const gap = text.indexOf("\n\n");
  const headers = (gap < 0 ? text : text.slice(0, gap)).split("\n");
  const values = (key: string): string[] =>
    headers.filter((line) => line.startsWith(`${key} `)).map((line) => line.slice(key.length + 1));
  return {
    tree: values("tree")[0] ?? "",
    parents: values("parent"),
    author: decodeSignature(values("author")[0]),
    committer: decodeSignature(values("committer")[0]),
    message: gap < 0 ? "" : text.slice(gap + 2),
  };
}
