import type { Bump } from "./bump.js";

/** A version as every face shows it. */
export interface Version {
  name: string;
  version: string;
  /** Rises from 1 in order of saving, and may skip. */
  number: number;
  id: string;
  promptId: string;
  /** The SHA-256 of the canonical JSON, in hex. */
  digest: string;
  bump: Bump;
  message: string;
  author: { name: string; email: string };
  createdAt: string;
  /** The commit on the user's branch that holds the file. */
  commit: string;
  /** The tags that point to it, as stable or as candidate. `latest` is never listed. */
  tags: string[];
  unreviewed?: Override;
}

/** Who published a version whose text the release branch had not held, when, and why. */
export interface Override {
  reason: string;
  author: Version["author"];
  at: string;
}

export function describeOverride({ author, reason }: Override): string {
  return `published unreviewed by ${author.name}: ${reason.replace(/\s+/g, " ")}`;
}

function partsOf(version: string): [major: number, minor: number, patch: number] {
  const [major = 0, minor = 0, patch = 0] = version.split(".").map(Number);
  return [major, minor, patch];
}

export function majorOf(version: string): number {
  return Number.parseInt(version, 10);
}

export function compareVersions(a: string, b: string): number {
  const [aMajor, aMinor, aPatch] = partsOf(a);
  const [bMajor, bMinor, bPatch] = partsOf(b);
  return aMajor - bMajor || aMinor - bMinor || aPatch - bPatch;
}

export function bumped(version: string, bump: Bump): string {
  const [major, minor, patch] = partsOf(version);
  const next: Record<Bump, number[]> = {
    none: [major, minor, patch],
    patch: [major, minor, patch + 1],
    minor: [major, minor + 1, 0],
    major: [major + 1, 0, 0],
  };
  return next[bump].join(".");
}

/** A line is a major (`1`) or a minor (`1.4`). */
export function isInLine(version: string, line: string): boolean {
  return version.startsWith(`${line}.`);
}

/** The line that a range such as `1.X.X` or `1.4` is. Nearly every pin is one, and needs no semver parser. */
export function lineIn(range: string): string | undefined {
  const [, major, minor] =
    /^([1-9]\d{0,8})(?:(\.(?:0|[1-9]\d{0,8}))(?:\.x)?|(?:\.x){0,2})$/i.exec(range) ?? [];
  return major && major + (minor ?? "");
}

/** Whether a range is one version, spelled as we do. That needs no semver parser either. */
export function isOneVersion(range: string): boolean {
  return /^[1-9]\d{0,8}(?:\.(?:0|[1-9]\d{0,8})){2}$/.test(range);
}

/** The highest version, within a line if one is given. */
export function newest<V extends { version: string }>(versions: readonly V[], line?: string): V | undefined {
  let highest: V | undefined;
  for (const candidate of versions) {
    if (line !== undefined && !isInLine(candidate.version, line)) continue;
    if (!highest || compareVersions(candidate.version, highest.version) > 0) highest = candidate;
  }
  return highest;
}

/**
 * The line that an edit of this version is saved on: its major, or its minor where a later minor exists. None
 * where that line has the newest version of all.
 */
export function lineOfFix(version: string, versions: readonly { version: string }[]): string | undefined {
  const [major, minor] = partsOf(version);
  const head = newest(versions, `${major}.${minor}`);
  if (head === newest(versions)) return undefined;
  return head === newest(versions, `${major}`) ? `${major}` : `${major}.${minor}`;
}

export function newestFirst<V extends { version: string }>(versions: readonly V[]): V[] {
  return versions.toSorted((a, b) => compareVersions(b.version, a.version));
}
