import type { DeclaredInput } from "../../translated.js";
import type { Kind, Traits } from "../liquid/values.js";
import type { Node } from "../syntax/tree.js";

/** `mixed` is for what the template itself asks the type of, or uses in ways that no one type allows. */
type Evidence = "list" | "map" | "number" | "bool" | "mixed";

const KIND_BY_TYPE: Record<string, Kind> = { int: "number", float: "number", bool: "bool", dict: "map" };

/**
 * What the whole template shows about a name, where one line of it does not. A template is translated again
 * until a pass adds nothing here.
 */
export class Facts {
  /** The names that may be read from the caller. */
  readonly inputs = new Set<string>();
  /** Fields of a namespace that change their kind, by their name in Jinja. */
  readonly changing = new Set<string>();
  /** The origins that are tested with `is defined`. */
  readonly testedDefined = new Set<string>();
  /** Every word of the template, and of those that it takes in. */
  readonly words = new Set<string>();
  /** By origin. */
  readonly evidence = new Map<string, Evidence>();
  /** The inputs that have a flag for their default. */
  private readonly flags = new Set<string>();
  private revisions = 0;

  constructor(private readonly declared: readonly DeclaredInput[]) {}

  get state(): number {
    const sets = [this.inputs, this.words, this.changing, this.testedDefined, this.flags];
    return sets.reduce((sum, { size }) => sum + size, this.revisions);
  }

  addWordsOf(nodes: readonly Node[]): void {
    for (const node of nodes) {
      const code = node.type === "output" ? node.source : node.type === "tag" ? node.rest : "";
      for (const word of code.normalize().match(/(?<![.\p{L}\p{N}_])[\p{L}\p{M}\p{N}_]+/gu) ?? [])
        this.words.add(word);
      if (node.type === "block")
        for (const branch of node.branches) this.addWordsOf([branch, ...branch.body]);
    }
  }

  /** Notes what a value is used as. A map can be looped over too, so that says less. */
  see({ origin }: Pick<Traits, "origin">, shown: Evidence): void {
    if (origin === undefined) return;
    const known = this.evidence.get(origin) ?? shown;
    const isMap = [known, shown].sort().join() === "list,map";
    const now = known === shown ? shown : isMap ? "map" : "mixed";
    if (now !== this.evidence.get(origin)) this.revisions++;
    this.evidence.set(origin, now);
  }

  /** Only a whole input can be given a type, which then keeps other values out. */
  suspectFlag({ origin = "" }: Traits): void {
    if (this.inputs.has(origin) && !this.declaration(origin)) this.flags.add(origin);
  }

  /** A flag needs its type only to be written as `True`. One that is merely tested goes on taking any value. */
  seeWritten(value: Traits): void {
    if (this.flags.has(value.origin ?? "")) this.see(value, "bool");
  }

  isWhole({ origin }: Traits): boolean {
    return this.declaration(origin)?.type === "int";
  }

  private declaration(origin: string | undefined): DeclaredInput | undefined {
    return this.declared.find(({ identifier }) => identifier === origin);
  }

  at(origin: string | undefined): Traits {
    if (origin === undefined) return { kind: "unknown" };
    const { type = "str" } = this.declaration(origin) ?? {};
    const seen = this.evidence.get(origin);
    // A `str` input takes data too, so that type tells nothing.
    const declared = /^list|^chat/.test(type) ? "list" : KIND_BY_TYPE[type];
    return { kind: declared ?? (seen && seen !== "mixed" ? seen : "unknown"), origin };
  }

  below({ origin }: Traits, step: string): Traits {
    return this.at(origin && origin + step);
  }
}
