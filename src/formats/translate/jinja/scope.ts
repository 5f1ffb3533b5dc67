import type { Names } from "./liquid/names.js";
import {
  chain,
  common,
  isFreeName,
  MISSING,
  quoted,
  type Traits,
  traitsOf,
  UNKNOWN,
  type Value,
} from "./liquid/values.js";
import type { Facts } from "./python/facts.js";
import type { Table } from "./python/tables.js";
import type { Expression } from "./syntax/expressions.js";
import { refuse } from "./syntax/refusal.js";
import type { Node } from "./syntax/tree.js";

export interface Macro {
  parameters: Expression[];
  body: Node[];
  scope: Scope;
}

/** What a name stands for, other than a value. None exists in Liquid, so each is resolved in translating. */
export type Definition =
  | { macro: Macro }
  | { namespace: Map<string, Value & { form: "chain" }> }
  | { table: Table }
  | { module: Scope };

/** The traits of each name that is assigned so far. `undefined` where only some branches assign it. */
type Assigned = Map<string, Traits | undefined>;

/**
 * Jinja forgets what a loop's turn, a macro or an include assigns, and Liquid has one scope. So a name of an
 * inner scope is given another wherever it would hide one that is still needed.
 */
export class Scope {
  private readonly definitions = new Map<string, Definition>();
  /** The names that must start as their outer value, since some branch leaves them unassigned. */
  readonly inherited = new Map<string, Value>();
  private readonly spellings = new Map<string, string>();
  private readonly aliases = new Map<string, Value>();
  private readonly readHere = new Set<string>();
  /** Here, or in a scope within this one. */
  private readonly readWithin = new Set<string>();
  private assigned: Assigned = new Map();
  /** How many conditions are open. */
  private branches = 0;
  /** The macros of an imported template see no inputs. */
  seesInputs = true;

  constructor(
    private readonly facts: Facts,
    private readonly names: Names,
    /** Where names are looked up next, and whose names are in use. They differ for a macro. */
    private readonly parent?: Scope,
    private readonly caller = parent,
  ) {}

  inner(caller: Scope = this): Scope {
    return new Scope(this.facts, this.names, this, caller);
  }

  define(name: string, definition: Definition): void {
    const isConditional =
      this.branches > 0 && ("table" in definition || this.definition(name) || this.isAssigned(name));
    if (isConditional) refuse(`in Liquid, a condition cannot decide what ${name} stands for`);
    this.definitions.set(name, definition);
  }

  definition(name: string): Definition | undefined {
    return (
      this.definitions.get(name) ??
      (this.assigned.has(name) || this.aliases.has(name) ? undefined : this.parent?.definition(name))
    );
  }

  read(name: string): Value {
    this.readHere.add(name);
    return this.find(name);
  }

  /**
   * Jinja takes a name for missing until a scope sets it, if the scope has not read it before. That holds
   * in the loops and macros above the tag too, whatever the caller gave.
   */
  private hidesInput(name: string): boolean {
    return this.branches === 0 && this.readWithin.has(name) && !this.knows(name);
  }

  private knows(name: string): boolean {
    const isOwn = this.readHere.has(name) || this.assigned.has(name) || this.aliases.has(name);
    return isOwn || (this.parent?.knows(name) ?? false);
  }

  private find(name: string): Value {
    this.readWithin.add(name);
    const [spelling, traits] = [this.spellings.get(name), this.assigned.get(name)];
    if (spelling && traits) return chain(spelling, traits);
    const outer = this.aliases.get(name) ?? this.parent?.find(name) ?? this.input(name);
    if (!spelling || !this.assigned.has(name)) return outer;
    if (outer.form !== "chain" || outer.head !== spelling) this.inherited.set(spelling, outer);
    return chain(spelling, UNKNOWN);
  }

  isAssigned(name: string): boolean {
    return this.assigned.has(name) || (this.parent?.isAssigned(name) ?? false);
  }

  /** Lets a name stand for a value, with no variable in Liquid. */
  alias(name: string, value: Value): void {
    this.aliases.set(name, value);
  }

  /** Gives the name in Liquid. */
  bind(name: string, traits: Traits): string {
    if (this.hidesInput(name))
      refuse(`because of it, Jinja takes ${name} for missing in the blocks above; move it up`);
    const isFree = !this.parent || (this.names.prefix === "" && this.isUnused(name));
    return this.bindAs(
      name,
      this.spellings.get(name) ?? (isFree && isFreeName(name) ? name : this.names.take(name)),
      traits,
    );
  }

  /** Liquid ends a loop's variable with the loop, so a fragment's needs no prefix. */
  bindItem(name: string, traits: Traits): string {
    return this.bindAs(name, this.isUnused(name) && isFreeName(name) ? name : this.names.take(name), traits);
  }

  bindAs(name: string, spelling: string, traits: Traits): string {
    if (this.definitions.delete(name) && this.branches > 0)
      refuse(`in Liquid, a condition cannot decide what ${name} stands for`);
    this.spellings.set(name, spelling);
    this.assigned.set(name, traitsOf(traits));
    return spelling;
  }

  /** Translates branches of which exactly one runs. */
  branch(ways: (() => void)[]): void {
    const start = this.assigned;
    const ends = ways.map((way) => {
      this.assigned = new Map(start);
      this.branches++;
      way();
      this.branches--;
      return this.assigned;
    });
    this.assigned = new Map();
    for (const name of new Set(ends.flatMap((end) => [...end.keys()]))) {
      const [first, ...others] = ends.flatMap((end) => end.get(name) ?? []);
      this.assigned.set(
        name,
        first && others.length === ends.length - 1 ? common(first, ...others) : undefined,
      );
    }
  }

  private isUnused(name: string): boolean {
    return !this.facts.inputs.has(name) && !this.spells(name);
  }

  private spells(spelling: string): boolean {
    return [...this.spellings.values()].includes(spelling) || (this.caller?.spells(spelling) ?? false);
  }

  private input(name: string): Value {
    if (!this.seesInputs) return MISSING;
    this.facts.inputs.add(name);
    return chain(isFreeName(name) ? name : `[${quoted(name)}]`, this.facts.at(name));
  }
}
