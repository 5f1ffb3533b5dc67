import { StorageError, UsageError } from "../../base/errors.js";
import type { Person, Settings, Signature } from "./types.js";

type Role = "author" | "committer";

// `1700000000 +0100`, `@1700000000`
const RAW_DATE = /^(?:@(\d+)|(\d{9,}|\d+(?= [+-])))(?: ([+-]\d{4}))?$/;
// The end of `2024-05-01T12:00:00+02:00` or `Wed, 1 May 2024 12:00:00 GMT`
const ZONE = /:\d\d.*?(?:([+-]\d\d):?(\d\d)?|Z|UTC|GMT)$/i;

function zoneOf(date: Date): string {
  const minutes = Math.abs(date.getTimezoneOffset());
  const digits = String(Math.floor(minutes / 60) * 100 + (minutes % 60)).padStart(4, "0");
  return `${date.getTimezoneOffset() > 0 ? "-" : "+"}${digits}`;
}

function headerText(text: string): string {
  return text
    .replace(/[<>]/g, "")
    .replace(/[\p{Cc}\u2028\u2029]+/gu, " ")
    .trim();
}

/** Leaves out whatever would corrupt a commit's header. */
export function signature(person: Person, date = new Date()): Signature {
  const email = headerText(person.email);
  const seconds = Math.max(0, Math.floor(date.getTime() / 1000));
  return { name: headerText(person.name) || email || "unknown", email, seconds, zone: zoneOf(date) };
}

function signatureAt(person: Person, variable: string): Signature {
  const text = process.env[variable]?.trim();
  if (!text) return signature(person);
  const [raw, marked, bare, rawZone] = RAW_DATE.exec(text) ?? [];
  const iso = text.replace(/^(\d{4}-\d\d-\d\d)[T ]([\d:.]+) ?([+-]\d\d)$/, "$1T$2$3:00");
  const date = new Date(raw ? Number(marked ?? bare) * 1000 : iso.replace(/T([\d:.]+) /, " $1 "));
  if (Number.isNaN(date.getTime())) {
    throw new UsageError(`${variable} is not a date: ${JSON.stringify(text)}`, {
      hint: "write it as 2025-01-31T12:00:00+01:00, or unset it",
    });
  }
  const [zoned, hours = "+00", minutes = "00"] = ZONE.exec(text) ?? [];
  return { ...signature(person, date), zone: rawZone ?? (zoned ? hours + minutes : zoneOf(date)) };
}

async function personFor(git: Pick<Settings, "config">, role: Role): Promise<Partial<Person>> {
  const field = async (name: keyof Person): Promise<string | undefined> => {
    const fromEnvironment = process.env[`GIT_${role}_${name}`.toUpperCase()];
    if (fromEnvironment) return fromEnvironment;
    const [forRole, shared] = await Promise.all([git.config(`${role}.${name}`), git.config(`user.${name}`)]);
    return forRole.at(-1) || shared.at(-1);
  };
  const [name, email] = await Promise.all([field("name"), field("email")]);
  return { name, email: email || process.env.EMAIL };
}

/** Who git would name in this role. Where only the other role is set, that person takes both. */
export async function identity(git: Pick<Settings, "config">, role: Role): Promise<Signature> {
  const forRole = await personFor(git, role);
  const other =
    forRole.name && forRole.email
      ? forRole
      : await personFor(git, role === "author" ? "committer" : "author");
  const name = forRole.name || other.name;
  const email = forRole.email || other.email;
  if (name && email) return signatureAt({ name, email }, `GIT_${role.toUpperCase()}_DATE`);
  throw new StorageError("git does not know your name and email, which every commit records", {
    hint:
      'run `git config --global user.name "Your Name"` and `git config --global user.email you@example.com`, ' +
      "or set GIT_AUTHOR_NAME and GIT_AUTHOR_EMAIL",
  });
}
