import type { JSX } from "preact";
import { firstLine } from "../../base/text.js";
import type { Bump } from "../../core/version/bump.js";
import { describePlacement, type Placement } from "../../core/version/placement.js";
import type { Version } from "../../core/version/version.js";
import type { FileState, Placed } from "../../server/page/shapes.js";
import { Icon } from "./icon.js";
import type { Tone } from "./states.js";

export function BumpBadge({ bump }: { bump: Bump }): JSX.Element | null {
  return bump === "none" ? null : <span class={`bump ${bump}`}>{bump}</span>;
}

/** The tags that point to a version, with the share of traffic where one is split. */
export function TagBadges({ version, placed }: { version: Version; placed: readonly Placed[] }): JSX.Element {
  return (
    <>
      {placed.map(({ tag, id, candidate }) => {
        if (id !== version.id && candidate?.id !== version.id) return null;
        const share = candidate && (id === version.id ? 100 - candidate.weight : candidate.weight);
        return (
          <span key={tag} class="badge info">
            <Icon name="tag" />
            {share === null ? tag : `${tag} ${share}%`}
          </span>
        );
      })}
    </>
  );
}

export function Shift({ from, to }: Record<"from" | "to", Placement | null>): JSX.Element {
  return (
    <span class="number">
      {from && <span class="muted">{describePlacement(from)} → </span>}
      {describePlacement(to)}
    </span>
  );
}

export function subjectOf(message: string): string {
  return firstLine(message) || "No message";
}

/** What a file's state is called, and what it means to someone who does not use git. */
export const STATES: Record<FileState["state"], { tone: Tone; label: string; meaning: string }> = {
  new: { tone: "warn", label: "Not saved yet", meaning: "This file has no version yet" },
  modified: { tone: "warn", label: "Unsaved edits", meaning: "The file has edits that are not saved" },
  committed: {
    tone: "warn",
    label: "No version yet",
    meaning: "The file has an edit with no version yet",
  },
  reformatted: {
    tone: "warn",
    label: "Unsaved edits",
    meaning: "The file's comments or layout have changed",
  },
  behind: { tone: "warn", label: "File is behind", meaning: "The file lacks the newest version's change" },
  superseded: { tone: "info", label: "File is behind", meaning: "The newest version is from a later commit" },
  "older-line": { tone: "info", label: "Older line", meaning: "The file was last saved on an older line" },
  stale: { tone: "warn", label: "Left over", meaning: "This file is left over from a prompt that is gone" },
  missing: { tone: "info", label: "No file", meaning: "This prompt has no file here" },
  moved: { tone: "warn", label: "Renamed", meaning: "This file looks renamed" },
  skipped: { tone: "info", label: "Left out", meaning: "Git would not store this file" },
  invalid: { tone: "bad", label: "Invalid file", meaning: "The file has errors" },
};
