import { createHash } from "node:crypto";
import { nameFault } from "../../core/version/prompt-name.js";
import type { PromptRecord, VersionRecord } from "../../core/version/records.js";
import { isTagName } from "../../core/version/tag-name.js";
import type { Oid } from "../../git/model/types.js";
import { fields, list, matching, optional, type Shape, text, textThat, whole } from "./shape.js";

export type { PromptRecord, VersionRecord };

export interface TagRecord {
  name: string;
  id: string;
  createdAt: string;
  /** Newest first. Until a rename is pushed, the tag's branch on the remote has one of these. */
  formerNames?: string[];
}

export interface TagList {
  tags: TagRecord[];
  deletedIds: string[];
}

/** A prompt's rename or deletion. */
export type NameEvent = ({ type: "move"; to: string } | { type: "delete"; lastId: string }) & {
  name: string;
  promptId: string;
  commit?: Oid;
  at: string;
  unreviewed?: VersionRecord["unreviewed"];
};

/** What one ledger commit did. Replaying these is how local work gets on top of published work. */
export type LedgerEvent =
  | { type: "version"; name: string; promptId: string; version: VersionRecord }
  | NameEvent
  | { type: "create-tag"; tag: string; tagId: string; at: string }
  | { type: "rename-tag"; tag: string; tagId: string; to: string }
  | { type: "delete-tag"; tag: string; tagId: string; tip?: Oid };

export type Target = Pick<VersionRecord, "version" | "id" | "digest">;

export interface Assignment {
  promptId: string;
  name: string;
  stable: Target;
  candidate?: Target & { weight: number };
}

export interface Move {
  promptId: string;
  name: string;
  from?: Assignment;
  to?: Assignment;
}

/** Why the gate let a version under a tag. With neither `suiteDigest` nor `skipped`, the prompt had no suite. */
export interface GatePass {
  promptId: string;
  digest: string;
  /** The suite whose runs it passed on, and the digest of the stable version that it was compared with. */
  suiteDigest?: string;
  against?: string;
  /** The reason that was given for passing the gate by. */
  skipped?: string;
}

/** What one commit on a tag's branch did. `tidy` follows a prompt's rename or deletion. */
export interface TagEvent {
  action: "assign" | "save" | "promote" | "unassign" | "rollback" | "tidy" | "rename";
  at: string;
  /** Why, in the words of whoever moved the tag. */
  message?: string;
  gate?: GatePass[];
  moves: Move[];
}

export function sha256(content: Uint8Array | string): string {
  return createHash("sha256").update(content).digest("hex");
}

/** Ids are derived, not drawn, so two clones that do the same thing before either pushes agree on them. */
export function deriveId(kind: "prompt" | "version" | "tag", ...parts: (string | number)[]): string {
  return `${kind}_${sha256(JSON.stringify([kind, ...parts])).slice(0, 20)}`;
}

const id = matching(/^[a-z]+_\w+$/);
const digest = matching(/^[0-9a-f]{64}$/);
const oid = matching(/^[0-9a-f]{40,64}$/);
const semver = matching(/^[1-9]\d{0,8}\.\d{1,9}\.\d{1,9}$/);
const time = matching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/);
const promptName = textThat((name) => nameFault(name) === undefined);
const tagName = textThat(isTagName);

const unreviewed = optional(fields({ reason: text, author: fields({ name: text, email: text }), at: time }));

const version = fields({
  version: semver,
  number: whole,
  id,
  digest,
  fileDigest: digest,
  source: optional(fields({ digest, fragments: list(fields({ name: text, digest, length: whole })) })),
  rules: optional(text),
  bump: matching(/^(patch|minor|major)$/),
  reasons: list(fields({ path: text, kind: text, bump: text })),
  parent: optional(id),
  line: optional(text),
  message: text,
  author: fields({ name: text, email: text }),
  createdAt: time,
  commit: oid,
  unreviewed,
});

const EVENT_SHAPES: Record<LedgerEvent["type"], Record<string, Shape>> = {
  version: { name: promptName, promptId: id, version },
  move: { name: promptName, promptId: id, to: promptName, commit: optional(oid), at: time, unreviewed },
  delete: { name: promptName, promptId: id, lastId: id, commit: optional(oid), at: time, unreviewed },
  "create-tag": { tag: tagName, tagId: id, at: time },
  "rename-tag": { tag: tagName, tagId: id, to: tagName },
  "delete-tag": { tag: tagName, tagId: id, tip: optional(oid) },
};
const events = Object.entries(EVENT_SHAPES).map(([type, shapes]) =>
  fields({ type: (t) => t === type, ...shapes }),
);

const target = { version: semver, id, digest };
const assignment = fields({
  promptId: id,
  name: promptName,
  stable: fields(target),
  candidate: optional(fields({ ...target, weight: whole })),
});

export const SHAPES = {
  target: fields(target),
  format: fields({ format: whole }),
  prompt: fields({
    name: promptName,
    id,
    floor: optional(fields({ major: whole, number: whole })),
    gone: optional(fields({ movedTo: optional(promptName), commit: optional(oid), at: time })),
    versions: list(version),
  }),
  canonical: fields({ messages: list(fields({})), inputs: list(fields({ identifier: text, type: text })) }),
  tagList: fields({
    tags: list(fields({ name: tagName, id, createdAt: time, formerNames: optional(list(tagName)) })),
    deletedIds: list(id),
  }),
  ledgerEvents: fields({ events: list((event) => events.some((shape) => shape(event))) }),
  assignments: fields({ assignments: list(assignment) }),
  tagEvent: fields({
    action: text,
    at: time,
    message: optional(text),
    gate: optional(
      list(
        fields({
          promptId: id,
          digest,
          suiteDigest: optional(digest),
          against: optional(digest),
          skipped: optional(text),
        }),
      ),
    ),
    moves: list(
      fields({ promptId: id, name: promptName, from: optional(assignment), to: optional(assignment) }),
    ),
  }),
} satisfies Record<string, Shape>;
