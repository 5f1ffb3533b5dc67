import { expect, test } from "vitest";
import { cloneOf, type Project } from "../../support/project.js";
import { team } from "../../support/stories.js";

const run = (clone: Project, line: string) => clone.ok(...line.split(" "));

/** The writer has published one command, and the editor has run another without knowing of it. */
async function diverged(theirs: string, ours: string) {
  const { remote, writer, editor } = await team();
  await run(writer, "tag assign blue triage");
  await writer.ok("push");
  await editor.ok("pull");
  await run(writer, theirs);
  await writer.ok("push");
  await run(editor, `${ours} --offline`);
  return { remote, editor };
}

test.each([
  ["mv triage sorter", "mv triage ranker", "it was renamed to sorter"],
  ["mv triage sorter", "delete triage --yes --force", "it was renamed to sorter"],
  ["delete triage --yes --force", "mv triage ranker", "it was deleted"],
  ["tag rename blue green", "tag rename blue red", "it was renamed to green"],
  ["tag delete blue --yes", "tag rename blue red", "it was deleted"],
  ["tag create red", "tag rename blue red", "red is taken"],
])("after a published `%s`, `%s` is a conflict that changes nothing there", async (theirs, ours, reason) => {
  const { remote, editor } = await diverged(theirs, ours);
  const published = remote.refs();

  expect(await editor.prompts("push")).toMatchObject({ exit: 5, stderr: expect.stringContaining(reason) });
  expect(remote.refs()).toBe(published);
});

test.each([
  ["tag create red", "mv triage sorter", "sorter:blue"],
  ["mv triage sorter", "mv triage sorter", "sorter:blue"],
  ["tag create red", "tag rename blue green", "triage:green"],
  ["tag rename blue green", "tag rename blue green", "triage:green"],
])("after a published `%s`, `%s` gets through", async (theirs, ours, reference) => {
  const { remote, editor } = await diverged(theirs, ours);

  await editor.ok("push");
  expect(await cloneOf(remote).resolve(reference)).toBe("1.0.0");
});
