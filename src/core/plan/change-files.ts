import { InvalidError } from "../../base/errors.js";
import { isObject, type Json } from "../../base/json.js";
import { nameFault } from "../version/prompt-name.js";

/** In the prompts folder. A file survives every kind of merge, which a commit's message does not. */
export const CHANGES_FOLDER = ".changes";

/** A rename, or else a deletion, that waits for a save on the release branch. */
export interface ChangeFile {
  path: string;
  name: string;
  movedTo?: string;
  /** Keeps it from applying to a later prompt of the same name. */
  promptId: string;
  at: string;
}

export function changeFileText({ name, movedTo, promptId, at }: Omit<ChangeFile, "path">): string {
  const change = movedTo === undefined ? { delete: name } : { rename: name, to: movedTo };
  return `${JSON.stringify({ ...change, promptId, at }, null, 2)}\n`;
}

export function parseChangeFile(path: string, text: string): ChangeFile {
  const { rename, to, delete: deleted, promptId, at } = fieldsOf(text);
  const isName = (value: Json | undefined): value is string => typeof value === "string" && !nameFault(value);
  if (typeof promptId === "string" && typeof at === "string" && !Number.isNaN(Date.parse(at))) {
    const common = { path, promptId, at: new Date(at).toISOString() };
    if (isName(rename) && isName(to) && deleted === undefined)
      return { ...common, name: rename, movedTo: to };
    if (isName(deleted) && rename === undefined) return { ...common, name: deleted };
  }
  const message = "it is not a rename or a deletion as `prompts mv` and `prompts delete` write them";
  throw new InvalidError([
    { file: path, message, hint: "get it back from git, or remove it and run that command again" },
  ]);
}

function fieldsOf(text: string): Record<string, Json | undefined> {
  try {
    const value: Json = JSON.parse(text.trim());
    return isObject(value) ? value : {};
  } catch {
    return {};
  }
}

/** How a change file stands to the prompt that it names, which still has that name. */
export interface ChangeFileFacts {
  /** The ledger has this rename, and the prompt has come back to its name since. */
  isRecorded: boolean;
  /** The prompt's last version comes from a commit that is later than the change. */
  isSuperseded: boolean;
  /** The checkout's history has had a version of the prompt, so the change is not about a namesake. */
  knowsPrompt: boolean;
  /** A commit has both the change file and a version's text under the old name. */
  isFileBack: boolean;
  /** A merge brought the change file, and kept the prompt's own file. */
  isFileKept: boolean;
}

/** Nothing removes a change file, as a release job cannot push to a protected branch. This makes it count once. */
export function fateOfChangeFile(facts: ChangeFileFacts): "pending" | "undone" | "spent" {
  if (facts.isRecorded || facts.isSuperseded || !facts.knowsPrompt) return "spent";
  return facts.isFileBack || facts.isFileKept ? "undone" : "pending";
}
