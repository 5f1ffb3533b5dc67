import { UsageError } from "../../base/errors.js";
import { count } from "../../base/text.js";
import { findRepository } from "../../git/repo/location.js";
import { type AddOptions, add as addPins } from "../../operations/pins/add.js";
import {
  type Installed,
  install as installPins,
  type PinChange,
  StaleLockError,
  update as updatePins,
} from "../../operations/pins/install.js";
import { outdated as outdatedPins } from "../../operations/pins/outdated.js";
import { table } from "../terminal/layout.js";
import type { Session, View } from "../terminal/session.js";

const NO_PINS = "Nothing is pinned. `prompts add NAME@1.X.X` pins a prompt.";

export async function add(
  session: Session,
  references: string[],
  { source, replace }: AddOptions,
): Promise<void> {
  const options = { source, replace, cwd: session.cwd, picked: session.picked };
  await session.print(await addPins(await session.repo(), references, options), present);
}

export async function install(
  session: Session,
  _args: string[],
  { frozen }: { frozen?: boolean },
): Promise<void> {
  if (!findRepository(session.cwd)) {
    throw new UsageError(`${session.cwd} is not in a git repo, and the versions to install are kept in git`, {
      hint: "for an image, run `prompts install` in the clone before the build, and copy the installed folder in",
    });
  }
  try {
    await session.print(await installPins(await session.repo(), { frozen }), present);
  } catch (error) {
    if (!(error instanceof StaleLockError)) throw error;
    session.fail(error);
    process.exitCode = 1;
  }
}

export async function update(session: Session, names: string[]): Promise<void> {
  await session.print(await updatePins(await session.repo(), names), present);
}

export async function outdated(session: Session): Promise<void> {
  const store = await session.store();
  await session.print(await outdatedPins(store), (rows, { chalk }) => {
    if (rows.length === 0)
      return Object.keys(store.repo.config.pins).length > 0 ? "Every pin is up to date." : NO_PINS;
    return table([
      ["prompt", "pin", "current", "wanted", "latest"].map((title) => chalk.dim(title)),
      ...rows.map(({ name, pin, current, wanted, latest }) => [
        name,
        pin,
        current ?? "not locked",
        wanted === current ? wanted : chalk.green(wanted),
        latest === wanted ? latest : chalk.yellow(latest),
      ]),
    ]);
  });
}

function present({ dir, prompts, changes, files }: Installed, view: View): string[] {
  const lines = changes.map((change) => changeLine(change, view));
  if (prompts.length === 0) return [...lines, NO_PINS];
  const versions = count(prompts.length, "version");
  const isWritten = files.some((path) => path.startsWith(`${dir}/`));
  return [
    ...lines,
    isWritten ? `Installed ${versions} in ${dir}/` : `${dir}/ is up to date, with ${versions}.`,
  ];
}

function changeLine({ name, pin, from, to }: PinChange, { chalk }: View): string {
  if (to === null) return `Removed ${name}@${pin}`;
  return from === null
    ? `Locked ${name}@${pin} to ${chalk.bold(to)}`
    : `Moved ${name}@${pin}: ${from} → ${chalk.bold(to)}`;
}
