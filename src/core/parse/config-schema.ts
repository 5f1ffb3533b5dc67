import type { Problem } from "../../base/errors.js";
import type { JsonObject } from "../../base/json.js";
import { isObject, listIn, sketch } from "../../base/json.js";
import { tagFault } from "../version/tag-name.js";
import { readYaml } from "../yaml/read.js";
import { shape, validate } from "./config-schema.generated.js";
import { Report } from "./report.js";
import { checkSchema, tidy } from "./schema.js";

export function parseConfigFile(
  source: Uint8Array | string,
  file: string,
): { value: JsonObject; warnings: Problem[] } {
  const yaml = readYaml(source, file);
  const report: Report = new Report(file, yaml);
  const value = tidy(yaml.value ?? {}, shape, report);
  if (!isObject(value)) {
    report.refuse([], `the config must be a map, not ${sketch(value)}`, "write lines such as `dir: prompts`");
  }
  checkSchema(value, validate, shape, report);
  // Such a name would protect nothing, and nobody would notice until a bad move got through.
  for (const key of ["protectedTags", "gatedTags"]) {
    for (const [index, tag] of listIn(value[key]).entries()) {
      const fault = typeof tag === "string" && tagFault(tag);
      if (fault) report.error([key, index], fault, "write it as `prompts tag list` shows it");
    }
  }
  report.throwIfInvalid();
  return { value, warnings: report.warnings };
}
