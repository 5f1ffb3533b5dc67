import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Proposal } from "../../operations/checkout/propose.js";
import type { Saved, Saving } from "../state/api.js";
import { useWorkspace } from "../state/workspace.js";
import { TextField } from "./fields.js";

/** What every kind of save sends, and the field that asks for its message. Off the release branch it only commits. */
export function useSaving(initial = ""): { saving: Saving; field: JSX.Element } {
  const [message, setMessage] = useState(initial);
  return {
    saving: { message: message.trim(), commitOnly: !useWorkspace().releases },
    field: (
      <TextField
        label="Describe the change"
        initial={initial}
        placeholder="Required: what and why"
        onInput={setMessage}
      />
    ),
  };
}

export function saveLabel({ commitOnly }: Saving, next: string | null | undefined): string {
  if (commitOnly) return "Commit";
  return next ? `Save ${next}` : "Save";
}

export function reviewText(subject: string, { branch }: Proposal): string {
  return `${subject} awaits review, on the branch ${branch}`;
}

export function savedText(name: string, { saved: [version], releases, review }: Saved): string {
  if (review) return reviewText(`The edit of ${name}`, review);
  if (version) return `Saved ${name} ${version.version}`;
  return releases ? `Saved ${name}, with no new version` : `Committed ${name}; merging gives it a version`;
}
