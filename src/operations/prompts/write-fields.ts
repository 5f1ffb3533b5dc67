import { InvalidError, UsageError } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { LATEST } from "../../core/version/reference.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Transaction } from "../../store/transaction.js";
import { localPrompt, requireLocalPrompt } from "../read/lookup.js";
import { select } from "../read/resolve.js";
import { transactTagging } from "../tags/deploy.js";
import { assignNewestIn } from "../tags/moves.js";
import { createPrompt, type EditOptions, refuseIfStale, updateIn, type Written } from "./write.js";

/**
 * A prompt's fields as a program gives them: the library, the server and MCP alike. They are the file's
 * top-level fields, with `temperature` and `maxTokens` as shorthands. `null` removes one.
 */
export type Fields = Record<string, Json | undefined>;

const PARAMETER_BY_SHORTHAND: Record<string, string> = {
  temperature: "temperature",
  maxTokens: "max_tokens",
};

export async function createFromFields(
  repo: Repo,
  name: string,
  fields: Fields,
  options: EditOptions,
): Promise<Written> {
  return createPrompt(
    repo,
    name,
    { fields: fileFields(fields) },
    { ...options, message: options.message?.trim() || `Create ${name}` },
  );
}

export function updateFields(
  repo: Repo,
  name: string,
  fields: Fields,
  options: EditOptions,
): Promise<Written> {
  return transactTagging(repo, options, (tx) => updateFieldsIn(tx, name, fields, options));
}

/** Fields that are left out stay as they are. With tags alone, it moves them to the newest version and makes none. */
export async function updateFieldsIn(
  tx: Transaction,
  name: string,
  given: Fields,
  options: EditOptions,
): Promise<Written> {
  const fields = fileFields(given);
  if (Object.keys(fields).length > 0) {
    return updateIn(
      tx,
      name,
      { fields },
      { ...options, message: options.message?.trim() || `Update ${name}` },
    );
  }
  const { tags = [] } = options;
  if (tags.length === 0)
    throw new UsageError(`the update of ${name} has no field to change`, {
      hint: "give a field such as model, or tags to move",
    });

  const latest = await select(localPrompt(tx.store, await requireLocalPrompt(tx.store, name)), LATEST);
  refuseIfStale(latest, options);
  const tagged: Written["tagged"] = [];
  for (const tag of tags) tagged.push(...(await assignNewestIn(tx, tag, latest.name, options)));
  return {
    saved: [],
    commit: null,
    committed: [],
    suiteFiles: [],
    fragments: [],
    releases: true,
    pending: [],
    retirements: [],
    tagged,
    passedOver: [],
    latest,
  };
}

function fileFields(given: Fields): JsonObject {
  const fields = new Map(
    Object.entries(given).filter((entry): entry is [string, Json] => entry[1] !== undefined),
  );
  if (fields.get("prompt") && hasSystemMessage(fields.get("messages"))) {
    throw new InvalidError([
      {
        field: "prompt",
        message: "prompt and a system message are both given",
        hint: "give the system text in one of the two",
      },
    ]);
  }
  for (const [shorthand, parameter] of Object.entries(PARAMETER_BY_SHORTHAND)) {
    const value = fields.get(shorthand);
    if (value === undefined) continue;
    fields.delete(shorthand);
    fields.set("modelParameters", Object.assign({}, fields.get("modelParameters"), { [parameter]: value }));
  }
  return Object.fromEntries(fields);
}

export function hasSystemMessage(messages: Json | undefined): boolean {
  return Array.isArray(messages) && messages.some((message) => Object(message).role === "system");
}
