import { UsageError } from "../../base/errors.js";
import type { TagMove } from "../../core/version/placement.js";
import { formatSelector, hasSelector, namedReference } from "../../core/version/reference.js";
import type { Written } from "../../operations/prompts/write.js";
import { describeWithPrompt } from "../../operations/read/resolve.js";
import type { Publishing, PublishOptions } from "../../operations/tags/publishing.js";
import { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import { Cache } from "../cache.js";
import { clientOf } from "../client.js";
import { promptFrom } from "../prompt.js";
import { LocalReader } from "../readers/local.js";
import { quietly } from "../readers/store.js";
import type { Settings } from "../settings.js";
import type { Prompt } from "../types.js";
import { awaited } from "../waiting.js";
import type { RepoPrompts } from "./types.js";

type Operations = typeof import("./operations.js");
type Write<T> = (operations: Operations, repo: Repo) => Promise<T>;

export async function openRepo(dir: string, offline: boolean, settings: Settings): Promise<RepoPrompts> {
  const reader = await LocalReader.open(dir, offline, settings);
  const cache = new Cache(reader, settings);

  /** Each write reads the config anew, and whatever comes of it, our next read looks at the repo. */
  const publish = <T>(options: PublishOptions | undefined, work: Write<T>): Promise<Publishing<T>> =>
    awaited(async () => {
      const repo = await Repo.around(reader.git, { ...quietly(settings), offline });
      const all = await import("./operations.js");
      return all.withPublishing(repo, options ?? {}, () => work(all, repo)).finally(() => cache.clear());
    });
  const write = async <T>(options: PublishOptions | undefined, work: Write<T>): Promise<T> =>
    (await publish(options, work)).result;
  const move = async (options: PublishOptions | undefined, work: Write<TagMove[]>): Promise<TagMove[]> => {
    const outcome = await publish(options, work);
    return (await import("./operations.js")).markPublished(outcome);
  };
  const save = (options: PublishOptions | undefined, work: Write<Written>): Promise<Prompt> =>
    write(options, async (operations, repo) => {
      const { latest } = await work(operations, repo);
      if (!latest) throw new TypeError("a write on the release branch leaves a version");
      return promptFrom(await describeWithPrompt(latest), settings.warn);
    });
  const look = <T>(name: string, find: (operations: Operations, store: Store) => Promise<T>): Promise<T> =>
    awaited(() =>
      reader.look(name, async (store) => structuredClone(await find(await import("./operations.js"), store))),
    );

  return {
    ...clientOf(reader, settings, cache),
    create: (name, given) =>
      save(given, async (all, repo) => all.createFromFields(repo, name, ...all.splitOptions(given))),
    update: (name, given) =>
      save(given, async (all, repo) => all.updateFields(repo, name, ...all.splitOptions(given))),
    restore: (reference, given) =>
      save(given, async (all, repo) => all.restore(repo, named(reference), all.splitOptions(given)[1])),
    delete: (name, given) =>
      write(
        given,
        async (all, repo) =>
          void (await all.deletePrompt(repo, name, { ...all.splitOptions(given)[1], commitOnly: false })),
      ),
    diff: (name, from, to) =>
      look(name, async (all, store) => {
        const sides = [from ?? "latest", ...(to === undefined ? [] : [to])];
        const words = sides.map((side) => (hasSelector(side) ? side : `${name}@${side}`));
        return all.diffOf(...(await all.sidesOf(store, words)));
      }),
    tags: {
      list: () => look("", (all, store) => all.listTags(store)),
      create: (tag, options) => write(options, async (all, repo) => all.createTag(repo, tag, options)),
      rename: (from, to, options) =>
        write(options, async (all, repo) => all.renameTag(repo, from, to, options)),
      delete: (tag, options) => write(options, async (all, repo) => all.deleteTag(repo, tag, options)),
      assign: (tag, references, options) =>
        move(options, async (all, repo) => all.assign(repo, tag, allNamed([references].flat()), options)),
      unassign: (tag, name, options) =>
        move(options, async (all, repo) => all.unassign(repo, tag, name, options)),
      promote: (from, to, { names, ...options } = {}) =>
        move(options, async (all, repo) =>
          names?.length === 0 ? [] : all.promote(repo, from, to, names ?? [], options),
        ),
      rollback: (tag, { name, ...options } = {}) =>
        move(options, async (all, repo) => all.rollback(repo, tag, name, options)),
    },
  };
}

/** Spells out the selector, so that no operation guesses which prompt a bare word means. */
function named(reference: string): string {
  const { name, selector } = namedReference(reference);
  return name + (formatSelector(selector) || ":latest");
}

function allNamed(references: string[]): string[] {
  if (references.length > 0) return references.map(named);
  throw new UsageError("no version is given to assign", { hint: 'give a reference, such as "triage@1.2.0"' });
}
