import { isAbsolute, relative, resolve as resolvePath, sep } from "node:path";
import { ConflictError, UsageError } from "../../base/errors.js";
import { listOf, shellWord } from "../../base/text.js";
import { checkedName } from "../../core/version/prompt-name.js";
import { formatSelector, hasSelector, parseReference } from "../../core/version/reference.js";
import { majorOf } from "../../core/version/version.js";
import { CONFIG_FILE } from "../../store/repo/config.js";
import { configWith, type Setting } from "../../store/repo/config-edit.js";
import { isUrl } from "../../store/repo/mirror.js";
import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { workingFiles } from "../../store/worktree/working-files.js";
import { readStore } from "../read/open-store.js";
import { interpret, type Resolved, resolve } from "../read/resolve.js";
import { withoutCredentials } from "../read/sources.js";
import { exclusively, type Installed, installIn } from "./install.js";

export interface AddOptions {
  /** The git URL of the source that the references' first folder names. A path is taken from `cwd`. */
  source?: string;
  cwd?: string;
  /** Drop the other pins of these prompts. */
  replace?: boolean;
  /** The name that the user picked after an `AmbiguousError`. */
  picked?: string;
}

/** Pins references in the config, and installs. Nothing is written unless every pin resolves. */
export function add(repo: Repo, references: readonly string[], options: AddOptions = {}): Promise<Installed> {
  return exclusively(repo, async (current) => {
    const { config } = current;
    const sources =
      options.source === undefined ? {} : await newSource(current, references, options.source, options.cwd);
    const store = await readStore(
      current.withConfig({ ...config, sources: { ...config.sources, ...sources } }),
    );

    const added = new Map<string, string[]>();
    for (const reference of references) {
      const resolved = await resolve(store, reference, { picked: options.picked });
      const { name } = resolved;
      const kept =
        options.replace || !Object.hasOwn(config.pins, name) ? [] : [config.pins[name] ?? []].flat();
      added.set(name, [...new Set([...(added.get(name) ?? kept), await pinFor(store, reference, resolved)])]);
    }
    const pins = [...added].map(([name, texts]) => [name, texts.length > 1 ? texts : texts.join()] as const);
    const settings: Setting[] = [
      ...Object.entries(sources).map(([name, value]) => ({ path: ["sources", name], value })),
      ...pins.map(([name, value]) => ({ path: ["pins", name], value })),
    ];
    const also = [{ path: CONFIG_FILE, content: Buffer.from(configWith(current, settings)) }];

    // The store's repo is this call's own, and keeps the sources that it has just fetched.
    store.repo.config.pins = { ...config.pins, ...Object.fromEntries(pins) };
    const installed = await installIn(store, { also });
    for (const [name, texts] of added) {
      if (texts.length < 2 || options.replace) continue;
      const only = `prompts add ${shellWord(`${name}@${texts.at(-1)}`)} --replace`;
      repo.note(`${name} is now pinned to ${listOf(texts)}`, `to keep only one, run \`${only}\``);
    }
    return installed;
  });
}

/** A bare name is pinned to its newest major. A number is only this clone's, so it is pinned by version. */
async function pinFor(store: Store, reference: string, { version }: Resolved): Promise<string> {
  const { name, selector } = await interpret(store, reference);
  if (name !== undefined && !hasSelector(reference)) return `${majorOf(version.version)}.X.X`;
  if (selector.kind === "number") return version.version;
  return formatSelector(selector).slice(1) || "latest";
}

async function newSource(
  repo: Repo,
  references: readonly string[],
  address: string,
  cwd = repo.root,
): Promise<Record<string, string>> {
  const folders = references.map((text) => /^([^/]+)\/./.exec(parseReference(text).name ?? "")?.[1]);
  const [folder] = folders;
  if (folder === undefined || folders.some((other) => other !== folder)) {
    throw new UsageError("with --source, each reference starts with the name to give that source", {
      hint: "such as `prompts add acme/triage@1.X.X --source URL`",
    });
  }
  if (withoutCredentials(address) !== address) {
    throw new UsageError(`the source's URL holds a credential, and ${CONFIG_FILE} gets committed`, {
      hint: `give ${withoutCredentials(address)}, and let git's own credentials or PROMPTS_GIT_TOKEN sign in`,
    });
  }
  const name = checkedName(folder);
  const isRelative = !isUrl(address) && !isAbsolute(address) && !address.startsWith("-");
  const url = isRelative
    ? relative(repo.root, resolvePath(cwd, address)).replaceAll(sep, "/") || "."
    : address;
  await refuseIfTaken(repo, name, url);
  return { [name]: url };
}

async function refuseIfTaken(repo: Repo, name: string, url: string): Promise<void> {
  const { sources, workspace } = repo.config;
  const known = Object.hasOwn(sources, name) ? sources[name] : undefined;
  if (known === url) return;
  if (known !== undefined) {
    throw new ConflictError(`the source ${name} is ${withoutCredentials(known)} already`, {
      hint: `give this one another name, or change the URL in ${CONFIG_FILE}`,
    });
  }
  const own = [...workingFiles(repo), ...(await (await Store.open(repo)).ledger.prompts())];
  if (name !== workspace && !own.some((prompt) => prompt.name.startsWith(`${name}/`))) return;
  throw new ConflictError(`${name}/ already stands for prompts of this repo`, {
    hint: "give the source another name: it is the reference's first folder",
  });
}
