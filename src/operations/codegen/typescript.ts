import type { Described } from "./catalog.js";
import { type Field, inputsShape, outputShape, type Plain, type Shape } from "./shape.js";

const PLAIN: Record<Plain, string> = {
  text: "string",
  int: "number",
  number: "number",
  bool: "boolean",
  null: "null",
  data: "string | number | boolean | object",
  map: "Record<string, unknown>",
  message: "ChatMessage",
  any: "unknown",
};

/** Inputs are lenient where outputs are exact: a caller's interfaces and readonly lists must fit. */
type Side = "inputs" | "output";

/** A declaration file can hold no value, so there `majors` is left out. */
export function typescript(prompts: readonly Described[], path: string): string {
  const members = prompts.flatMap(({ name, majors }) =>
    majors.map(({ major, prompt }) => {
      const sides = [
        `inputs: ${written(inputsShape(prompt), "inputs")};`,
        `output: ${written(outputShape(prompt), "output")};`,
      ];
      return `${JSON.stringify(`${name}@${major}`)}: ${block(sides)};`;
    }),
  );
  const rows = prompts.map(({ name, tags }) => {
    const majors = tags.map(([tag, major]) => `${keyOf(tag)}: ${major}`);
    return `${keyOf(name)}: { ${majors.join(", ")} },`;
  });
  // Only a module that the program imports can be added to.
  const imported = members.some((member) => member.includes("readonly ChatMessage[]"))
    ? "{ ChatMessage }"
    : "{}";
  const parts = [
    `import type ${imported} from "git-prompts/runtime";`,
    `declare module "git-prompts/runtime" ${block([`interface PromptTypes ${block(members)}`])}`,
    `/** For \`openPrompts({ majors })\`: the major that each tag was at. */\nexport const majors = ${block(rows)} as const;`,
  ];
  return `${parts.slice(0, /\.d\.[cm]?ts$/.test(path) ? -1 : undefined).join("\n\n")}\n`;
}

function written(shape: Shape, side: Side): string {
  if (typeof shape === "string") return shape === "map" && side === "inputs" ? "object" : PLAIN[shape];
  if ("literal" in shape) return JSON.stringify(shape.literal);
  if ("options" in shape) return shape.options.map((option) => written(option, side)).join(" | ");
  if ("fields" in shape)
    return shape.fields.length > 0
      ? block(shape.fields.map((field) => member(field, side)))
      : "Record<string, never>";
  const item = written(shape.items, side);
  const isUnion = typeof shape.items === "object" && "options" in shape.items;
  return `${side === "inputs" ? "readonly " : ""}${isUnion ? `(${item})` : item}[]`;
}

function member({ name, shape, optional }: Field, side: Side): string {
  const mayBeAbsent = optional && side === "inputs" && shape !== "any" ? " | null | undefined" : "";
  return `${keyOf(name)}${optional ? "?" : ""}: ${written(shape, side)}${mayBeAbsent};`;
}

function keyOf(name: string): string {
  if (name === "__proto__") return '["__proto__"]';
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : JSON.stringify(name);
}

function block(lines: readonly string[]): string {
  return lines.length > 0 ? `{\n  ${lines.join("\n").replaceAll("\n", "\n  ")}\n}` : "{}";
}
