import type { Json, Path } from "../../base/json.js";
import { LIMITS } from "../../base/limits.js";
import { TOO_DEEP } from "../yaml/faults.js";
import { RESERVED_KEY } from "../yaml/value.js";
import type { Report } from "./report.js";

/** Holds data that was not read from YAML to the same rules. */
export function checkPlainData(value: Json, report: Report, path: Path = [], depth = 0): void {
  if (depth > LIMITS.nesting) report.refuse(path.slice(0, 1), TOO_DEEP.message, TOO_DEEP.hint);
  if (typeof value === "number" && !Number.isFinite(value)) {
    report.refuse(path, `JSON cannot hold the number ${value}`, "use a finite number");
  }
  if (typeof value !== "object" || value === null) return;
  if (Object.hasOwn(value, "__proto__")) report.refuse(path, RESERVED_KEY.message, RESERVED_KEY.hint);
  for (const [key, child] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    checkPlainData(child, report, [...path, key], depth + 1);
  }
}
