import type { Json } from "../../base/json.js";
import { isObject, type Path, sketch } from "../../base/json.js";
import type { Input } from "../prompt/types.js";
import { type Values, valueFromText } from "../template/values.js";
import { readYaml } from "../yaml/read.js";
import { Report } from "./report.js";

/** Reads a YAML or JSON file of values by the inputs' types: `1.10` stays as typed for a `str`, and `"3"` suits an `int`. */
export function parseValuesFile(source: Uint8Array | string, file: string, inputs: readonly Input[]): Values {
  const yaml = readYaml(source, file);
  const report: Report = new Report(file, yaml);
  const values = yaml.value ?? {};
  if (!isObject(values)) {
    report.refuse(
      [],
      `values must be a map, not ${sketch(values)}`,
      "write a `name: value` line for each input",
    );
  }
  const byName = new Map(inputs.map((input) => [input.identifier, input]));
  const entries = Object.entries(values).map(([name, value]) => {
    const input = byName.get(name.normalize());
    return [name, input ? typedValue(value, input, [name], report) : value];
  });
  return Object.fromEntries(entries);
}

/** A value from a file, as its input's type means it. */
export function typedValue(value: Json, input: Input, path: Path, report: Report): Json {
  if (input.type === "str") return report.asTyped(value, path);
  if (input.type === "list[str]" && Array.isArray(value)) {
    const isScalar = (item: Json): item is number | boolean =>
      typeof item === "number" || typeof item === "boolean";
    return value.map((item, index) => (isScalar(item) ? report.textOf(item, [...path, index]) : item));
  }
  return typeof value === "string" ? (valueFromText(input, value) as Json) : value;
}
