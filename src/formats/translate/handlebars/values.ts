import type { Json, JsonObject } from "../../../base/json.js";
import { childOf, listIn, ownValue } from "../../../base/json.js";
import type { InputType } from "../../../core/prompt/types.js";
import { isVariable } from "../../../core/template/braces.js";
import { asLiquid } from "../../../core/template/liquid.js";
import { EACH } from "../../../core/template/uses.js";
import type { DeclaredInput } from "../translated.js";

/** A `scalar` is written out as it is, so it is neither a list nor a map. */
export type Kind = "text" | "number" | "flag" | "list" | "map" | "scalar";

export interface Value {
  /** How Liquid reads it. */
  code: string;
  /** The way to it from the inputs. Empty for a constant, or a loop's counter. */
  route: readonly string[];
  kind?: Kind;
  /** The text of a constant. */
  constant?: string;
}

/** What a template does with a value. With `any`, it takes a value of every kind. */
export type Usage = "printed" | "looped" | "paired" | "entered" | "any";

const KIND_BY_TYPE: Record<string, Kind> = {
  string: "text",
  number: "number",
  integer: "number",
  boolean: "flag",
  array: "list",
  object: "map",
};
const SCHEMA_TYPES: Partial<Record<InputType, string>> = {
  int: "integer",
  float: "number",
  bool: "boolean",
  image: "string",
  dict: "object",
};

export function schemaOf(inputs: readonly DeclaredInput[] = []): JsonObject {
  const typeOf = (type: InputType = "str"): Json =>
    /^list|^chat/.test(type) ? "array" : (SCHEMA_TYPES[type] ?? null);
  return {
    properties: Object.fromEntries(inputs.map((one) => [one.identifier, { type: typeOf(one.type) }])),
  };
}

export function isName(name: string): boolean {
  return isVariable(name) && !name.includes(".");
}

/** What is known of a template's values, from a JSON Schema of the inputs and from how they are used. */
export class Values {
  private readonly usages = new Map<string, Set<Usage>>();
  private readonly names = new Set<string>();
  private readonly required = new Set<string>();

  constructor(private readonly schema: JsonObject) {}

  /** Nothing, where no input can have that name. */
  input(name: string): Value | undefined {
    if (!isName(name) || name === "forloop") return undefined;
    this.names.add(name);
    // One called `blank` or `empty` would be Liquid's own word.
    const code = asLiquid({ kind: "variable", offset: 0, name, fields: [] }).slice(3, -3);
    return { code, route: [name] };
  }

  isInput(name: string): boolean {
    return this.names.has(name);
  }

  field(parent: Value, name: string): Value {
    const { code, route } = parent;
    if (/^\d+$/.test(name)) return { code: `${code}[${name}]`, route: [...route, `[${name}]`] };
    if (name === "length" && /list|text/.test(this.kindOf(parent) ?? ""))
      return { code: `${code}.size`, route: [], kind: "number" };
    this.note(parent, name === "length" ? "any" : "entered");
    return {
      code: code + (isName(name) ? `.${name}` : `[${JSON.stringify(name)}]`),
      route: [...route, name],
    };
  }

  item(list: Value, code: string): Value {
    return { code, route: [...list.route, EACH] };
  }

  note({ route }: Value, usage: Usage): void {
    if (route.length === 0) return;
    const key = JSON.stringify(route);
    this.usages.set(key, (this.usages.get(key) ?? new Set<Usage>()).add(usage));
  }

  require({ route: [name] }: Value): void {
    if (name !== undefined) this.required.add(name);
  }

  kindOf({ kind, route }: Value): Kind | undefined {
    const types = [childOf(this.schemaAt(route), "type")].flat().filter((type) => type !== "null");
    const stated = types.length === 1 ? ownValue(KIND_BY_TYPE, String(types[0])) : undefined;
    if (kind ?? stated) return kind ?? stated;
    if (this.isUsed(route, "paired")) return "map";
    if (this.isUsed(route, "looped")) return "list";
    if (this.isUsed(route, "entered")) return this.isUsed(route, "any") ? undefined : "map";
    return this.isUsed(route, "printed") ? "scalar" : undefined;
  }

  isDescribed({ route }: Value): boolean {
    return Boolean(childOf(this.schemaAt(route), "type"));
  }

  /** Whether the schema says that a field is there whenever its input is. */
  isPromised({ route }: Value): boolean {
    const requiredAt = (length: number): Json[] =>
      listIn(childOf(this.schemaAt(route.slice(0, length)), "required"));
    return route.every((step, at) => at === 0 || step === EACH || requiredAt(at).includes(step));
  }

  /** The type that the Liquid relies on, if any. */
  typeOf(name: string): InputType | undefined {
    if (this.isUsed([name], "paired")) return "dict";
    return this.isUsed([name], "looped") ? "list" : this.isUsed([name], "any") ? "str" : undefined;
  }

  /** Only an input that is written on every way through the template is required. */
  declarations(): DeclaredInput[] {
    return [...this.names].map((identifier) => {
      const type = this.typeOf(identifier);
      return { identifier, ...(type && { type }), ...(!this.required.has(identifier) && { optional: true }) };
    });
  }

  isUsed(route: Value["route"], usage: Usage): boolean {
    return this.usages.get(JSON.stringify(route))?.has(usage) ?? false;
  }

  private schemaAt(route: Value["route"]): Json | undefined {
    if (route.length === 0) return this.schema;
    const parent = this.schemaAt(route.slice(0, -1));
    const step = route.at(-1) ?? "";
    return step.startsWith("[") ? childOf(parent, "items") : childOf(childOf(parent, "properties"), step);
  }
}
