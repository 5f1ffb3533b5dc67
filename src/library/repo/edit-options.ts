import { UsageError } from "../../base/errors.js";
import { type Path, pathText, sketch } from "../../base/json.js";
import { LIMITS } from "../../base/limits.js";
import { howToPass, opaqueKind } from "../../core/template/output.js";
import { BUMPS } from "../../core/version/bump.js";
import { SAVE_OPTIONS, takeOptions } from "../../operations/options/table.js";
import type { EditOptions } from "../../operations/prompts/write.js";
import type { Fields } from "../../operations/prompts/write-fields.js";
import type { PromptFields } from "../types.js";
import type { UpdateOptions } from "./types.js";

/** One object holds both a prompt's fields and how to save them. */
export function splitOptions(given: PromptFields & UpdateOptions = {}): [Fields, EditOptions] {
  const { commitMessage: message, author, ifNewest, release, push: _, ...rest } = given;
  const [options, fields] = takeOptions(SAVE_OPTIONS, rest);
  const { bump } = options;
  if (bump !== undefined && !BUMPS.includes(bump))
    throw new UsageError(`bump must be patch, minor or major, not ${sketch(bump)}`);
  requireData(fields, [], new Set());
  return [fields as Fields, { ...options, message, author, ifNewest, release }];
}

/** A file cannot hold code, such as the `execute` of an SDK's tool, or what JSON would lose. */
function requireData(value: unknown, path: Path, seen: Set<unknown>): void {
  const isCode = typeof value === "function" || typeof value === "symbol";
  const kind = isCode ? `a ${typeof value}` : opaqueKind(value);
  if (kind) {
    const message = `${pathText(path)} is ${kind}, which a prompt's file cannot hold`;
    throw new UsageError(message, { hint: howToPass(kind) });
  }
  // Cycles and deep nesting are the parser's to refuse.
  if (typeof value !== "object" || value === null || seen.has(value) || path.length > LIMITS.nesting) return;
  seen.add(value);
  for (const [key, child] of Array.isArray(value) ? value.entries() : Object.entries(value))
    requireData(child, [...path, key], seen);
}
