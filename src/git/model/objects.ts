import { createHash } from "node:crypto";
import type { Commit, GitObject, HashName, Oid, Signature } from "./types.js";

export const FILE_MODE = "100644";
const ASCII = /^[ -~]*$/;

export const TREE_MODE = "40000";

export interface TreeEntry {
  mode: string;
  name: string;
  oid: Oid;
}

export function hashObject(hash: HashName, { type, data }: GitObject): Oid {
  return createHash(hash).update(`${type} ${data.length}\0`).update(data).digest("hex");
}

export function rawName(name: string): string {
  return ASCII.test(name) ? name : Buffer.from(name).toString("latin1");
}

export function nameFromRaw(raw: string): string {
  return ASCII.test(raw) ? raw : Buffer.from(raw, "latin1").toString();
}

export function encodeEntry({ mode, name, oid }: TreeEntry): string {
  return `${mode} ${rawName(name)}\0${Buffer.from(oid, "hex").toString("latin1")}`;
}

export function decodeEntry(raw: string): TreeEntry {
  const [space, nul] = [raw.indexOf(" "), raw.indexOf("\0")];
  return {
    mode: raw.slice(0, space),
    name: nameFromRaw(raw.slice(space + 1, nul)),
    oid: Buffer.from(raw.slice(nul + 1), "latin1").toString("hex"),
  };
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
