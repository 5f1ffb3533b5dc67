import { ownValue } from "../../../../base/json.js";
import { LIMITS } from "../../../../base/limits.js";
import { type Part, partsOf, refusalAt, type Tag } from "./tags.js";

/** A tag and what follows it, up to the next tag of the same block. */
export interface Branch extends Tag {
  body: Node[];
}

export interface Block {
  type: "block";
  branches: [Branch, ...Branch[]];
}

export type Node = Part | Block;

/** Each block, with the tags that may divide it. */
const BLOCKS: Record<string, string[]> = {
  if: ["elif", "else"],
  for: ["else"],
  set: [],
  with: [],
  filter: [],
  macro: [],
  call: [],
  block: [],
  autoescape: [],
};

/** The blocks of a template. What is written within each tag is parsed when it is translated. */
export function treeOf(source: string, file?: string): Node[] {
  const root: Node[] = [];
  const open: Block[] = [];
  for (const part of partsOf(source, file)) {
    const block = open.at(-1);
    const body = block?.branches.at(-1)?.body ?? root;
    if (part.type !== "tag") body.push(part);
    else if (startsBlock(part)) {
      const inner: Block = { type: "block", branches: [{ ...part, body: [] }] };
      body.push(inner);
      if (open.push(inner) > LIMITS.nesting) throw refusalAt(part.place, "it is nested too deeply");
    } else if (block && part.name === `end${block.branches[0].name}`) open.pop();
    else if (block && divides(part, block)) block.branches.push({ ...part, body: [] });
    else if (/^(?:elif|else)$/.test(part.name) || ownValue(BLOCKS, part.name.replace(/^end(.+)|.*/, "$1"))) {
      throw refusalAt(part.place, "it belongs to no block that is open here");
    } else body.push(part);
  }
  const [unclosed] = open.at(-1)?.branches ?? [];
  if (unclosed) throw refusalAt(unclosed.place, `it has no {% end${unclosed.name} %}`);
  return root;
}

function startsBlock({ name, rest }: Tag): boolean {
  return name === "set" ? !/^[^|]*=/.test(rest) : Object.hasOwn(BLOCKS, name);
}

function divides({ name, rest }: Tag, { branches }: Block): boolean {
  const isBare = name !== "else" || /^:?$/.test(rest);
  return isBare && branches.at(-1)?.name !== "else" && (BLOCKS[branches[0].name]?.includes(name) ?? false);
}

/** Whether any tag among the nodes, at any depth, matches from its name on. */
export function mentions(nodes: readonly Node[], pattern: RegExp): boolean {
  return nodes.some((node) => {
    if (node.type === "output") return pattern.test(node.source);
    if (node.type === "tag") return pattern.test(`${node.name} ${node.rest}`);
    return (
      node.type === "block" && node.branches.some((branch) => mentions([branch, ...branch.body], pattern))
    );
  });
}
