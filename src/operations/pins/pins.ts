import { InvalidError, NotFoundError, type Problem } from "../../base/errors.js";
import { shellWord } from "../../base/text.js";
import { nameFault } from "../../core/version/prompt-name.js";
import { readSelector, type Selector } from "../../core/version/reference.js";
import { selectVersion } from "../../core/version/select.js";
import { LOCK_FILE, type Lock, RESTORE_LOCK } from "../../store/pins/lockfile.js";
import { placeInConfig } from "../../store/repo/config-edit.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import { requirePrompt, unlessFetchFailed } from "../read/lookup.js";
import { type Resolved, select } from "../read/resolve.js";

/** One range or tag under a name in the config. */
export interface Pin {
  name: string;
  /** The selector as the config has it. */
  text: string;
  selector: Selector;
  /** `name@text`: the pin in the lock, and in messages. */
  key: string;
}

export interface ResolvedPin extends Pin {
  resolved: Resolved;
}

/** In the config's order. */
export function pinsOf(repo: Repo): Pin[] {
  const pins = new Map<string, Pin>();
  const problems: Problem[] = [];
  for (const [written, texts] of Object.entries(repo.config.pins)) {
    const name = written.normalize("NFC");
    const refuse = (message: string): void => {
      const hint = "write pins such as `triage: 1.X.X`, `triage: production` or `triage: [1.X.X, 2.X.X]`";
      problems.push({ ...placeInConfig(repo, ["pins", written]), message, hint });
    };
    for (const text of [texts].flat()) {
      const [fault, selector, key] = [nameFault(name), readSelector(text), `${name}@${text}`];
      if (fault) refuse(`${JSON.stringify(name)} cannot be a prompt's name: ${fault}`);
      else if (!selector) refuse(`${name} is pinned to ${JSON.stringify(text)}, which is no range or tag`);
      else pins.set(key, { name, text, selector, key });
    }
  }
  if (problems.length > 0) throw new InvalidError(problems);
  return [...pins.values()];
}

/** The locked version while it still satisfies the pin, and otherwise what the pin means now. */
export async function resolvePin(store: Store, pin: Pin, lock: Lock | undefined): Promise<ResolvedPin> {
  const { name, key, selector } = pin;
  const found = await requirePrompt(store, name);
  const locked = lock?.entries.get(key);
  if (!locked) return { ...pin, resolved: await select(found, selector) };

  const version = found.record.versions.find(({ id }) => id === locked.id);
  if (!version) {
    const message = `${key} is locked to ${locked.version} (${locked.id}), which was never pushed, is not fetched yet, or was withdrawn`;
    const hint = `whoever saved it runs \`prompts push\`, and you \`prompts pull\`; or lock what there is with \`prompts update ${shellWord(name)}\``;
    throw unlessFetchFailed(found.store, new NotFoundError(message, { hint }));
  }
  if (version.digest !== locked.digest) {
    const message = `the digest of ${key} is not that of ${name} ${version.version}, so one of them was altered`;
    const hint = `\`prompts doctor\` checks the versions; if they are sound, ${RESTORE_LOCK}`;
    throw new InvalidError([{ file: LOCK_FILE, line: locked.line, message, hint }]);
  }
  const satisfies = selector.kind === "tag" || selectVersion([version], selector) !== undefined;
  return { ...pin, resolved: satisfies ? { ...found, version } : await select(found, selector) };
}

/** Where the config and the lock disagree. A version that was only renumbered is no disagreement. */
export function disagreements(
  repo: Repo,
  pins: readonly (Pin & { resolved?: Resolved })[],
  lock: Lock | undefined,
): Problem[] {
  const hint = `run \`prompts install\`, and commit ${LOCK_FILE}`;
  const inLock = (line: number | undefined, message: string): Problem => ({
    file: LOCK_FILE,
    line,
    message,
    hint,
  });
  if (lock?.conflictAt !== undefined) return [inLock(lock.conflictAt, "a merge left conflict markers in it")];

  const problems: Problem[] = [];
  const unused = new Map(lock?.entries);
  for (const { name, key, resolved } of pins) {
    const locked = unused.get(key);
    unused.delete(key);
    if (!locked)
      problems.push({
        ...placeInConfig(repo, ["pins", name]),
        message: `${key} is not in ${LOCK_FILE}`,
        hint,
      });
    else if (resolved && resolved.version.id !== locked.id)
      problems.push(inLock(locked.line, `${key} is locked to a version that does not satisfy it`));
    else if (resolved && (resolved.source ?? null) !== locked.source)
      problems.push(inLock(locked.line, `${key} is locked from another source than the config names`));
  }
  for (const [key, { line }] of unused) problems.push(inLock(line, `${key} is no longer pinned`));
  return problems;
}
