import type { FieldName } from "../../core/prompt/fields.js";
import type { Described } from "./catalog.js";
import { CLIENT_IMPORTS, pythonClient, type TypedMajor } from "./python-client.js";
import { type Field, inputsShape, outputShape, type Plain, type Shape } from "./shape.js";

const PLAIN: Record<Plain, string> = {
  text: "str",
  int: "int",
  number: "float",
  bool: "bool",
  null: "None",
  data: "object",
  map: "dict[str, Any]",
  message: "dict[str, Any]",
  any: "Any",
};

const field = (name: string, shape: Shape, optional = true): Field => ({ name, shape, optional });
const MAPS: Shape = { items: "map" };

/** A file that `prompts install` writes. */
const INSTALLED = Object.entries<Shape>({
  name: "text",
  description: "text",
  kind: "text",
  scope: "text",
  templateFormat: "text",
  model: "text",
  modelParameters: "map",
  messages: MAPS,
  inputs: MAPS,
  outputs: MAPS,
  responseFormat: "map",
  tools: MAPS,
  demonstrations: "map",
  parameters: "map",
  promptingTechnique: "any",
  metadata: "any",
  testData: "any",
  evaluators: "any",
} satisfies Record<FieldName, Shape>).map(([name, shape]) =>
  field(name, shape, name !== "messages" && name !== "inputs"),
);

export function python(prompts: readonly Described[]): string {
  const { parts, majors } = declarations(prompts, asCallersHaveThem);
  // Code that reads the public types relies on their dicts and lists, so the client has types of its own.
  const own = new Module({ takesObjects: true });
  const typed = majors.map(({ shape, ...one }) =>
    shape.fields.some((input) => holdsMap(input.shape))
      ? { ...one, inputs: own.declare(`_${one.inputs}`, asCallersHaveThem(shape)) }
      : one,
  );
  return `${[CLIENT_IMPORTS, ...parts, pythonClient(prompts, typed, own.parts)].join("\n\n")}\n`;
}

/** The file as release 0.1 wrote it, with the dicts alone. */
export function pythonWithoutClient(prompts: readonly Described[]): string {
  const imports = "from typing import Any, Literal, NotRequired, TypedDict, Union";
  return `${[imports, ...declarations(prompts, (inputs) => inputs).parts].join("\n\n")}\n`;
}

/** What is optional may be `None`, and a history may be a list of an SDK's own messages. */
function asCallersHaveThem(shape: Shape): Shape {
  if (typeof shape === "string") return shape === "message" ? "any" : shape;
  if ("items" in shape) return { items: asCallersHaveThem(shape.items) };
  if (!("fields" in shape)) return shape;
  return {
    fields: shape.fields.map((one) => {
      const given = asCallersHaveThem(one.shape);
      const lacksNone = one.optional && given !== "any" && given !== "data";
      return { ...one, shape: lacksNone ? { options: [given, "null"] } : given };
    }),
  };
}

function holdsMap(shape: Shape): boolean {
  if (typeof shape === "string") return shape === "map";
  return "items" in shape ? holdsMap(shape.items) : "fields" in shape;
}

type Declared = TypedMajor & { shape: { fields: Field[] } };

function declarations(
  prompts: readonly Described[],
  widen: (inputs: Shape) => Shape,
): { parts: string[]; majors: Declared[] } {
  const module = new Module();
  module.declare("InstalledPrompt", { fields: INSTALLED });
  const majors = prompts.flatMap((described) =>
    described.majors.map(({ major, prompt }): Declared => {
      const shape = inputsShape(prompt);
      const stem = `${pascal(described.name).replace(/^(?![A-Z])/, "Prompt")}V${major}`;
      module.parts.push(`# ${described.name}@${major}`);
      return {
        prompt: described,
        major,
        shape,
        inputs: module.declare(`${stem}Inputs`, widen(shape)),
        output: module.declare(`${stem}Output`, outputShape(prompt)),
        needsValues: prompt.inputs.some(({ optional }) => !optional),
      };
    }),
  );
  return { parts: module.parts, majors };
}

/** Python has no type for a dict without a name, so each is declared ahead of the one that holds it. */
class Module {
  readonly parts: string[] = [];
  private readonly names = new Set<string>();

  constructor(private readonly options = { takesObjects: false }) {}

  declare(wanted: string, shape: Shape): string {
    let name = wanted;
    for (let copy = 2; this.names.has(name); copy++) name = `${wanted}_${copy}`;
    this.names.add(name);
    if (typeof shape === "string" || !("fields" in shape)) {
      this.parts.push(`${name} = ${this.written(shape, `${name}Item`)}`);
      return name;
    }
    // The call form takes any key, where the class form takes only identifiers.
    const rows = shape.fields.map((one) => {
      const plain = this.written(one.shape, name + pascal(one.name));
      // Only a key that is never written accepts a dict of a narrower type.
      const type = this.options.takesObjects ? `ReadOnly[${plain}]` : plain;
      return `\n    ${JSON.stringify(one.name)}: ${one.optional ? `NotRequired[${type}]` : type},`;
    });
    this.parts.push(`${name} = TypedDict("${name}", {${rows.join("")}${rows.length > 0 ? "\n" : ""}})`);
    return name;
  }

  private written(shape: Shape, name: string): string {
    const isWide = this.options.takesObjects && holdsMap(shape);
    const orObject = (type: string): string => (isWide ? `Union[${type}, HasFields]` : type);
    if (typeof shape === "string") return orObject(PLAIN[shape]);
    if ("literal" in shape) return literal(shape.literal);
    // A list of one class is no list of a union, but it is a sequence of it.
    if ("items" in shape) return `${isWide ? "Sequence" : "list"}[${this.written(shape.items, name)}]`;
    if ("fields" in shape) return orObject(this.declare(name, shape));
    return `Union[${shape.options.map((option) => this.written(option, name)).join(", ")}]`;
  }
}

function literal(value: string | number | boolean): string {
  if (typeof value === "boolean") return `Literal[${value ? "True" : "False"}]`;
  return typeof value === "number" && !Number.isSafeInteger(value)
    ? "float"
    : `Literal[${JSON.stringify(value)}]`;
}

function pascal(name: string): string {
  const words =
    name
      .normalize("NFD")
      .replace(/\p{M}/gu, "")
      .match(/[A-Za-z0-9]+/g) ?? [];
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
}
