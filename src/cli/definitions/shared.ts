import type { Flag } from "./definition.js";

export const MESSAGE: Flag = { flags: "-m, --message <text>", summary: "what changed, and why" };
export const RELEASE: Flag = { flags: "--release", summary: "record it even off the release branch" };
export const NO_VERIFY: Flag = { flags: "--no-verify", summary: "skip the pre-commit and commit-msg hooks" };
export const STRICT: Flag = { flags: "--strict", summary: "take warnings as errors" };
export const YES: Flag = { flags: "-y, --yes", summary: "do not ask first" };
export const DRY_RUN: Flag = { flags: "--dry-run", summary: "show what would happen, and change nothing" };
export const ALLOW_BREAKING: Flag = {
  flags: "--allow-breaking",
  summary: "let a protected tag cross a major",
};
export const TAG: Flag = {
  flags: "--tag <tag>",
  summary: "also put the version under this tag",
  repeats: true,
};

export const RESOLVING: readonly Flag[] = [
  { flags: "--key <key>", summary: "who is asking, for a tag that is split by weight" },
  { flags: "--at <time>", summary: "what the tag pointed to then, such as 2026-03-01T14:00Z" },
];
