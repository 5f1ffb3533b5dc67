import { UsageError } from "../../base/errors.js";
import { sketch } from "../../base/json.js";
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
  return [fields as Fields, { ...options, message, author, ifNewest, release }];
}
