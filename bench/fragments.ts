import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { includeTag } from "../src/core/fragments/names.js";
import { compared, type Figure, type Job, prompts, run, time } from "./measure.js";
import { emptyRepo, promptText, writePrompt } from "./repos.js";

const USERS = Array.from({ length: 1000 }, (_, index) => `p${index}`);

/** One edit of a thousand prompts: made in a fragment that they share, and made in each file. */
export function benchFragments(): Figure[] {
  const [shared, byHand] = [emptyRepo("fragment"), emptyRepo("by-hand")];
  let edits = 0;
  const editFragment = (): void =>
    writeFileSync(join(shared, "prompts/tone.fragment.md"), `Edit ${edits++}.\n`);
  const editEach = (): void => {
    const edit = `Edit ${edits++}.`;
    for (const name of USERS) writePrompt(byHand, name, promptText(`${name} ${edit}`));
  };
  for (const name of USERS) writePrompt(shared, name, promptText(`${name} ${includeTag("tone")}`));
  editFragment();
  editEach();
  for (const cwd of [shared, byHand]) run(cwd, prompts("save", "-m", "Start"));

  const saveIn = (cwd: string, prepare: () => void, ...names: string[]): Job => ({
    cwd,
    prepare,
    command: prompts("save", ...names, "-m", "Edit"),
  });
  const ms = time(
    {
      byHand: saveIn(byHand, editEach),
      all: saveIn(shared, editFragment),
      one: saveIn(shared, editFragment, "p0"),
    },
    5,
  );
  return [
    compared("save a fragment of 1,000 prompts / by hand", ms.all, ms.byHand, 1.5),
    compared("the same, naming one of them", ms.one, ms.byHand, 1.5),
  ];
}
