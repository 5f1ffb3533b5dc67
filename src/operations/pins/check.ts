import { InvalidError, type Problem, PromptsError } from "../../base/errors.js";
import { INDEX_FILE } from "../../core/version/installed.js";
import { installDirOf } from "../../store/pins/install-folder.js";
import { LOCK_FILE, readLock } from "../../store/pins/lockfile.js";
import { placeInConfig } from "../../store/repo/config-edit.js";
import type { Store } from "../../store/store.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import type { ReadFile } from "../../store/worktree/working-files.js";
import { folderFor } from "./install.js";
import { disagreements, pinsOf, type ResolvedPin, resolvePin } from "./pins.js";

/** Everything that would stop `install --frozen`, and an installed folder that is committed and stale. */
export async function checkPins(store: Store, { staged = false } = {}): Promise<Problem[]> {
  const { repo } = store;
  const problems: Problem[] = [];
  try {
    const paths = [LOCK_FILE, installDirOf(repo)];
    const read = await (await CheckoutFiles.of(repo, { staged, paths })).reader();
    const [pins, lock] = [pinsOf(repo), readLock(repo, read)];
    const resolved = new Map<string, ResolvedPin>();
    for (const pin of pins) {
      await resolvePin(store, pin, lock).then(
        (one) => resolved.set(pin.key, one),
        (error) => problems.push(...problemsIn(error, placeInConfig(repo, ["pins", pin.name]))),
      );
    }
    const known = pins.map((pin) => resolved.get(pin.key) ?? pin);
    problems.push(...disagreements(repo, known, lock));
    if (problems.length === 0 && lock)
      problems.push(...(await staleFiles(store, [...resolved.values()], read)));
  } catch (error) {
    problems.push(...problemsIn(error));
  }
  return problems;
}

/** A folder that is not committed is for each machine's own `install` to write. */
async function staleFiles(store: Store, pins: readonly ResolvedPin[], read: ReadFile): Promise<Problem[]> {
  const { changes } = await folderFor(store.repo, pins, read);
  const dir = installDirOf(store.repo);
  if (!(await (await Checkout.of(store)).blobAt(`${dir}/${INDEX_FILE}`))) return [];
  const hint = `run \`prompts install\`, and commit ${dir}`;
  return changes.map(({ path }) => ({ file: path, message: "it is not as the lock has it", hint }));
}

function problemsIn(error: unknown, place: Partial<Problem> = {}): Problem[] {
  if (error instanceof InvalidError) return [...error.problems];
  if (error instanceof PromptsError) return [{ ...place, message: error.message, hint: error.hint }];
  throw error;
}
