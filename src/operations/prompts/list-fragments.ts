import { decodeText } from "../../base/encoding.js";
import { InvalidError, type Problem } from "../../base/errors.js";
import { withFewRepeats } from "../../core/fragments/repeats.js";
import { planFiles } from "../../core/plan/files.js";
import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { transactOn } from "../../store/transaction.js";
import { Checkout } from "../../store/worktree/checkout.js";
import type { StoredFragments } from "../../store/worktree/fragment-files.js";
import { gatherFacts } from "../facts/gather.js";
import { noSuchFragment } from "../fragments/lookup.js";
import { type FragmentStatus, fragmentStatuses } from "../fragments/status.js";
import { type PromptStatus, statusOf } from "./status.js";

/** A prompt that includes a fragment, and the version that is due for it. */
export type FragmentUser = Pick<PromptStatus, "name" | "version" | "next" | "bump" | "changes">;

export interface FragmentListing extends Omit<FragmentStatus, "users"> {
  users: FragmentUser[];
}

export interface FragmentDetail extends FragmentListing {
  /** The file's. Null where it is removed or cannot be read. */
  text: string | null;
}

/** The working tree's fragments, each with its users as `status` sees them. */
export async function listFragments(repo: Repo): Promise<FragmentListing[]> {
  return (await readAll(repo)).listings;
}

export async function getFragment(repo: Repo, typed: string): Promise<FragmentDetail> {
  const name = typed.normalize("NFC");
  const { listings, fragments } = await readAll(repo);
  const listing = listings.find((one) => one.name === name);
  if (!listing) throw noSuchFragment(name, fragments.files.keys());
  return { ...listing, text: fileText(fragments, name) };
}

export function fileText(fragments: StoredFragments, name: string): string | null {
  const content = fragments.files.get(name);
  try {
    return Buffer.isBuffer(content) ? decodeText(content, name) : null;
  } catch (error) {
    if (error instanceof InvalidError) return null;
    throw error;
  }
}

export function asUser({ name, version, next, bump, changes }: FragmentUser): FragmentUser {
  return { name, version, next, bump, changes };
}

function readAll(repo: Repo): Promise<{ listings: FragmentListing[]; fragments: StoredFragments }> {
  return transactOn(repo, { dryRun: true }, Store.open, async (tx) => {
    const facts = await gatherFacts(tx, await Checkout.of(tx.store));
    const files = planFiles(facts);
    const byName = new Map(files.map((file) => [file.name, statusOf(file)]));
    const listings = (await fragmentStatuses(facts, files)).map((fragment) => {
      const users = fragment.users.flatMap((name) => byName.get(name) ?? []);
      const isInIt = ({ file }: Problem): boolean => file === fragment.path;
      const problems = withFewRepeats(users.flatMap((user) => user.problems.filter(isInIt)));
      return { ...fragment, users: users.map(asUser), problems: [...fragment.problems, ...problems] };
    });
    return { listings, fragments: facts.fragments };
  });
}
