import { readFile, writeFile } from "node:fs/promises";
import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { FIELDS, type Field } from "../src/core/prompt/fields.js";
import { writeRulesId } from "./rules-id.js";

type Node = Record<string, unknown>;

/** Keys of a prompt file that are no field of the prompt. */
const SPELLINGS = {
  $schema: { type: "string", description: "Where editors find this schema." },
  prompt: { type: "string", description: "Short for a leading system message." },
  jsonSchema: {
    type: ["string", "object"],
    description: "The answer's JSON Schema, bare or as {name, strict, schema}, in a map or as JSON text.",
  },
};

/** The published schema as it should be: its fields come from the table, and its definitions are kept by hand. */
export async function promptSchema(): Promise<Node> {
  const root = JSON.parse(await readFile("schemas/prompt.schema.json", "utf8"));
  root.properties = {};
  for (const [name, { description, schema, isParameter }] of Object.entries<Field>(FIELDS)) {
    const home = isParameter ? root.definitions.parameters : root;
    home.properties[name] = { type: schema.type, description, ...schema };
  }
  Object.assign(root.properties, SPELLINGS);
  return root;
}

/** Compiles schemas/ ahead of time: ajv is slow to load, and its compiler needs `eval`. */
export async function compileSchemas(): Promise<void> {
  for (const name of ["prompt", "config"]) {
    const schema = withoutProse(JSON.parse(await readFile(`schemas/${name}.schema.json`, "utf8")));
    const ajv = new Ajv({
      allErrors: true,
      allowUnionTypes: true,
      inlineRefs: false,
      messages: false,
      code: { source: true, esm: true },
    });
    const validator = standalone.default(ajv, ajv.compile(schema));
    const shape = JSON.stringify(flattened(schema));
    await writeFile(
      `src/core/parse/${name}-schema.generated.js`,
      `${validator}\nexport const shape = ${shape};\n`,
    );
  }
  await writeRulesId();
}

function withoutProse(schema: Node): Node {
  const isProse = (key: string, value: unknown): boolean =>
    key === "description" && typeof value === "string";
  return JSON.parse(JSON.stringify(schema, (key, value) => (isProse(key, value) ? undefined : value)));
}

/** Resolves `$ref` and `allOf`, so that a value and its schema can be walked side by side. */
function flattened(root: Node): Node {
  const resolve = (node: Node): Node => {
    if (typeof node.$ref === "string") {
      const steps = node.$ref.split("/").slice(1);
      return resolve(steps.reduce((parent, key) => parent[key] as Node, root));
    }
    const { allOf, definitions: _, ...own } = node;
    if (!Array.isArray(allOf)) return own;
    const parts = [own, ...allOf.map(resolve)];
    return { ...own, properties: Object.assign({}, ...parts.map((part) => part.properties)) };
  };
  const isNode = (value: unknown): value is Node => value?.constructor === Object;
  return JSON.parse(JSON.stringify(root, (_, value) => (isNode(value) ? resolve(value) : value)));
}
