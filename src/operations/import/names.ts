import { nameFault } from "../../core/version/prompt-name.js";
import { isTagName } from "../../core/version/tag-name.js";

/** The nearest name that a prompt can have. */
export function promptNameFor(theirs: string): string {
  if (!nameFault(theirs)) return theirs.normalize("NFC");
  const parts = theirs
    .replace(/[@:\\\p{Cc}]+/gu, "-")
    .split("/")
    .filter((part) => !/^\.{0,2}$/.test(part))
    .map((part) => [...part].slice(0, 60).join(""))
    .map((part) => (nameFault(part) ? `_${part}` : part));
  return parts.slice(-8).join("/").normalize("NFC") || "unnamed";
}

export function tagNameFor(theirs: string): string {
  if (isTagName(theirs)) return theirs;
  const plain = theirs
    .toLowerCase()
    .replace(/[^a-z0-9._-]+|\.{2,}|\.(?=lock$)/g, "-")
    .slice(0, 80)
    .replace(/^[.-]+|[.-]+$/g, "");
  return [plain, `tag-${plain}`.replace(/-$/, "")].find(isTagName) ?? "tag";
}

/** A name of its own for each, letter case aside. One that needs no change is never the one to give way. */
export function distinctNames(theirs: readonly string[], nameFor: (name: string) => string): string[] {
  const names = theirs.map(nameFor);
  const taken = new Set<string>();
  const isKept = (index: number): number => Number(names[index] === theirs[index]);
  for (const [index, wanted] of [...names.entries()].sort(([a], [b]) => isKept(b) - isKept(a))) {
    let name = wanted;
    for (let suffix = 2; taken.has(name.toLowerCase()); suffix++) name = `${wanted}-${suffix}`;
    taken.add(name.toLowerCase());
    names[index] = name;
  }
  return names;
}
