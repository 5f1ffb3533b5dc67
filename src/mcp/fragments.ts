import { z } from "zod";
import { describeProblem } from "../base/errors.js";
import { count, fenced, listOf } from "../base/text.js";
import { includeTag } from "../core/fragments/names.js";
import { schemasFor } from "../operations/options/schemas.js";
import { SAVE_OPTIONS } from "../operations/options/table.js";
import { type FragmentUser, getFragment, listFragments } from "../operations/prompts/list-fragments.js";
import { writeFragment } from "../operations/prompts/write-fragment.js";
import type { Repo } from "../store/repo/repo.js";
import { RESULTS } from "./results.js";
import { changeLines, moveLines } from "./text.js";
import { type Answer, type Tool, tool } from "./tool.js";

/** The data has them all. A model's context is better spent than on a line for each of a thousand. */
const MOST_USERS_TOLD = 30;

const NAME = z.string().describe("The fragment's name, such as shared/tone");

const UPDATE = z.strictObject({
  name: NAME,
  text: z.string().describe("Its whole new text, in the language of messages"),
  commitMessage: z.string().optional().describe("What changed, and why"),
  baseText: z.string().optional().describe("Refuses the update if this is no longer its text"),
  ...schemasFor(SAVE_OPTIONS),
});

const list = tool({
  name: "platform_list_fragments",
  title: "List fragments",
  description: `Lists the shared texts that prompts take in with ${includeTag("NAME")}, each with its users.`,
  effect: "reads",
  result: RESULTS.fragments,
  schema: z.strictObject({}),
  async run(repo) {
    const fragments = await listFragments(repo);
    const lines = fragments.map(
      ({ name, users }) => `- ${name}: used by ${listOf(users.map((user) => user.name)) || "no prompt"}`,
    );
    return { lines: [count(fragments.length, "fragment"), ...lines], data: { fragments } };
  },
});

const get = tool({
  name: "platform_get_fragment",
  title: "Get a fragment",
  description: "Gives a fragment's text, and the prompts that include it.",
  effect: "reads",
  result: RESULTS.fragment,
  schema: z.strictObject({ name: NAME }),
  async run(repo, { name }) {
    const fragment = await getFragment(repo, name);
    const { path, state, text, users, problems } = fragment;
    const lines = [`${path}, ${state}`, fenced("markdown", text ?? ""), ...problems.map(describeProblem)];
    return { lines: [...lines, ...userLines(users)], data: fragment };
  },
});

const update = tool({
  name: "platform_update_fragment",
  title: "Write a fragment",
  description:
    "Creates or changes a fragment, commits it, and saves the next version of every prompt that uses it, or of none.",
  effect: "destroys",
  result: RESULTS.writtenFragment,
  schema: UPDATE,
  run: (repo, args) => runUpdate(repo, args, false),
});

const preview = tool({
  name: "platform_preview_fragment_update",
  title: "Preview a fragment's update",
  description:
    "A dry run of platform_update_fragment: tells the version that each user would get. Changes nothing.",
  effect: "reads",
  result: RESULTS.writtenFragment,
  schema: UPDATE,
  run: (repo, args) => runUpdate(repo, args, true),
});

export const FRAGMENTS: readonly Tool[] = [list, get, update, preview];

async function runUpdate(repo: Repo, args: z.infer<typeof UPDATE>, dryRun: boolean): Promise<Answer> {
  const { name, text, commitMessage: message, baseText: ifText, ...saving } = args;
  const options = { ...saving, message, ifText, dryRun, commitOnly: true };
  const { users, fragments, saved, releases, commit, tagged } = await writeFragment(
    repo,
    name,
    text,
    options,
  );
  const done = fragments.length === 0 ? "Nothing to commit for" : dryRun ? "Would commit" : "Committed";
  const where = releases ? "" : `. Versions are made on ${repo.config.releaseBranch}, after a merge`;
  return {
    lines: [`${done} the fragment ${name}${where}`, ...userLines(users), ...moveLines(tagged)],
    data: { name, users, saved: saved.length > 0 && !dryRun, releases, commit, tagged },
  };
}

function userLines(users: readonly FragmentUser[]): string[] {
  const lines = users
    .slice(0, MOST_USERS_TOLD)
    .flatMap(({ name, version, next, changes }) => [
      `${name} ${version ?? "(new)"}${next ? ` → ${next}` : ""}`,
      ...changeLines(changes),
    ]);
  const more = users.length > MOST_USERS_TOLD ? [`and ${users.length - MOST_USERS_TOLD} more`] : [];
  return [`Used by ${count(users.length, "prompt")}`, ...lines, ...more];
}
