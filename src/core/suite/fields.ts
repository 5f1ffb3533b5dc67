import type { Json, JsonObject } from "../../base/json.js";
import { isObject, numberFrom, ownValue, type Path, sketch } from "../../base/json.js";
import { figure } from "../../base/limits.js";
import { listOf, nearest } from "../../base/text.js";
import type { Report } from "../parse/report.js";

interface Range {
  least?: number;
  most?: number;
  isWhole?: boolean;
}

/** Reads the fields of one map of a suite. A field that is wrong is reported, and reads as absent. */
export class Fields {
  private constructor(
    readonly map: JsonObject,
    readonly path: Path,
    readonly report: Report,
  ) {}

  /** An unknown key is an error, since a slip in one would quietly switch a check off. */
  static of(value: Json, known: readonly string[], path: Path, report: Report): Fields | undefined {
    const holder = path.findLast((step) => typeof step === "string") ?? "a suite";
    const takes = `${holder} takes ${listOf(known, 12)}`;
    if (!isObject(value)) {
      report.error(path, `${holder} must be a map, not ${sketch(value)}`, takes);
      return undefined;
    }
    for (const key of Object.keys(value).filter((one) => !known.includes(one))) {
      const meant = nearest(key, known);
      report.error([...path, key], `unknown field ${key}`, meant ? `did you mean ${meant}?` : takes);
    }
    return new Fields(value, path, report);
  }

  get(key: string): Json | undefined {
    return ownValue(this.map, key) ?? undefined;
  }

  within(key: string, known: readonly string[]): Fields | undefined {
    return Fields.of(this.get(key) ?? null, known, [...this.path, key], this.report);
  }

  error(key: string, message: string, hint: string): undefined {
    this.report.error([...this.path, key], message, hint);
  }

  text(key: string): string | undefined {
    const value = this.get(key);
    if (value === undefined || typeof value === "string") return value;
    if (typeof value !== "object") return this.report.textOf(value ?? false, [...this.path, key]);
    return this.error(key, `${key} must be text, not ${sketch(value)}`, "put the text in quotes");
  }

  requiredText(key: string, hint: string): string | undefined {
    if (String(this.get(key) ?? "").trim() || isObject(this.get(key))) return this.text(key);
    return this.error(key, `${key} is ${Object.hasOwn(this.map, key) ? "empty" : "missing"}`, hint);
  }

  number(key: string, { least, most, isWhole }: Range = {}): number | undefined {
    const written = this.get(key);
    if (written === undefined) return undefined;
    const value = typeof written === "string" ? numberFrom(written) : written;
    const isInRange = typeof value === "number" && value >= (least ?? value) && value <= (most ?? value);
    if (isInRange && (!isWhole || Number.isInteger(value))) return value;
    const bounds =
      most !== undefined
        ? ` from ${least} to ${figure(most)}`
        : least === undefined
          ? ""
          : ` of at least ${least}`;
    const message = `${key} must be a ${isWhole ? "whole " : ""}number${bounds}, not ${sketch(written)}`;
    return this.error(key, message, `write it as in \`${key}: ${isWhole ? 3 : 0.9}\``);
  }

  flag(key: string): boolean {
    const value = this.get(key) ?? false;
    const word = typeof value === "object" ? "" : String(value).toLowerCase();
    if (word !== "true" && word !== "false")
      this.error(key, `${key} must be true or false, not ${sketch(value)}`, `write \`${key}: true\``);
    return word === "true";
  }
}
