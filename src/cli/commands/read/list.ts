import { firstLine } from "../../../base/text.js";
import { describePassRate } from "../../../core/results/pass-rate.js";
import { describeOverride } from "../../../core/version/version.js";
import { describeAll, type ListOptions, listPrompts, versionsOf } from "../../../operations/read/list.js";
import { tagsOf } from "../../../operations/read/resolve.js";
import type { PassRate } from "../../../operations/results/list.js";
import type { Assignment } from "../../../store/ledger/records.js";
import { describeAssignment } from "../../../store/ledger/tag-branch.js";
import type { Store } from "../../../store/store.js";
import { formatTime, paintBump, table } from "../../terminal/layout.js";
import type { Session, View } from "../../terminal/session.js";

export async function list(session: Session, _args: string[], { scope }: ListOptions): Promise<void> {
  const saved = await session.store();
  const latest = await listPrompts(saved, { scope, sources: true });
  const versions = await describeAll(latest);
  if (session.json) return session.printJson(versions);
  if (latest.length === 0) return session.print(await whyNone(saved, scope), (text) => text);

  const placed: string[] = [];
  for (const { store, record } of latest) {
    placed.push(
      (await tagsOf(store, record)).map((under) => `${under.tag} ${describeAssignment(under)}`).join(", "),
    );
  }
  await session.print(versions, (safe, { chalk }) =>
    table(
      safe.map(({ name, version, createdAt, message }, index) => [
        name,
        chalk.bold(version),
        chalk.cyan(placed[index]),
        chalk.dim(formatTime(createdAt)),
        firstLine(message),
      ]),
    ),
  );
}

async function whyNone(store: Store, scope: ListOptions["scope"]): Promise<string> {
  if (scope) return `No prompt has the scope ${scope}.`;
  const hint = await (await import("../../../operations/read/unsaved-prompt.js")).firstSaveHint(store);
  return hint
    ? `No prompt is saved yet: ${hint}.`
    : "No prompt is saved yet. `prompts new NAME` writes one, and `prompts save` versions it.";
}

export async function log(session: Session, [name]: string[]): Promise<void> {
  const history = await versionsOf(await session.store(), name ?? session.picked);
  const [newest] = history;
  const under = newest ? await tagsOf(newest.store, newest.record) : [];
  const rates = await (await import("../../../operations/results/list.js")).passRatesOf(history);
  const described = (await describeAll(history)).map((one) => ({ ...one, passRate: rates.get(one.id) }));
  await session.print(described, (versions, view) => {
    const { chalk } = view;
    return table(
      versions.map(({ id, version, bump, author, createdAt, message, unreviewed, passRate }, index) => [
        chalk.bold(version),
        index === versions.length - 1 ? chalk.dim("first") : paintBump(bump, view),
        chalk.cyan(under.flatMap((assignment) => labelFor(id, assignment)).join(", ")),
        ...(rates.size > 0 ? [passRate ? passRateText(passRate, view) : ""] : []),
        author.name,
        chalk.dim(formatTime(createdAt)),
        firstLine(message) + (unreviewed ? chalk.yellow(` (${describeOverride(unreviewed)})`) : ""),
      ]),
    );
  });
}

function passRateText(rate: PassRate, { chalk }: View): string {
  return rate.isCurrentSuite ? describePassRate(rate) : chalk.dim(describePassRate(rate));
}

function labelFor(id: string, { tag, stable, candidate }: Assignment & { tag: string }): string[] {
  if (candidate?.id === id) return [`${tag} ${candidate.weight}%`];
  return stable.id === id ? [tag] : [];
}
