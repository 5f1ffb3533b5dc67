import { NotFoundError } from "../../base/errors.js";
import { shellWord } from "../../base/text.js";
import type { Store } from "../../store/store.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { strayFiles, strayHint } from "./stray-files.js";

/** The step that gives a repo its first version, if it has a prompt's file already. */
export async function firstSaveHint(store: Store): Promise<string | undefined> {
  if (store.repo.git.location.root === undefined) return undefined;
  const [file] = (await CheckoutFiles.of(store.repo)).prompts();
  return file && (await unsavedPrompt(store, file.name))?.hint;
}

/** The error for a name that has a file and no version, with a step that works in this checkout. */
export async function unsavedPrompt(store: Store, name: string): Promise<NotFoundError | undefined> {
  const { repo } = store;
  const files = await CheckoutFiles.of(repo);
  const [file] = files.prompts([name]);
  if (!file) {
    const fragments = await files.fragments();
    if (fragments.files.has(name)) {
      const hint = `\`prompts status\` lists the prompts that use it; git shows, renames and removes ${fragments.pathOf(name)}`;
      return new NotFoundError(`${name} is a fragment, and only prompts have versions`, { hint });
    }
    const stray = (await strayFiles(repo)).find((other) => other.name === name);
    const message = `there is no prompt ${name}: only files called NAME.prompt.yaml are prompts`;
    return stray && new NotFoundError(message, { hint: strayHint(repo, stray) });
  }
  const hint = (await (await Checkout.of(store)).releases())
    ? `run \`prompts save ${shellWord(name)} -m MESSAGE\``
    : `versions are made on ${repo.config.releaseBranch}, so merge this branch and save there; until then, a read with ${repo.option("working", true)} gets the file`;
  return new NotFoundError(`${name} has no saved version yet`, { hint });
}
