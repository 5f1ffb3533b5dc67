import type { JSX } from "preact";
import type { Prompt } from "../../../core/prompt/types.js";
import { Preview } from "./preview.js";

export interface TryOutProps {
  /** Empty until a new prompt has one that it can use. */
  name: string;
  /** The prompt has no file yet, and so no suite. */
  isNew: boolean;
  /** The draft's whole file, with its includes as written. None while a field of the form is invalid. */
  text: string | undefined;
  /** That text as it was read, with its inputs, and its includes expanded. None while it has errors. */
  prompt: Prompt | undefined;
}

/** What stands beside the editor, to try the draft before it is saved. */
export function TryOut({ name, isNew, prompt }: TryOutProps): JSX.Element {
  return <Preview name={isNew ? "" : name} prompt={prompt} />;
}
