import { listOf, shellWord } from "../../base/text.js";
import type { Repo } from "../../store/repo/repo.js";
import { type FoundFiles, listFolder, workingFiles } from "../../store/worktree/working-files.js";

/** A file in the prompts folder that may be meant as a prompt, and is none. */
interface Stray {
  path: string;
  /** The prompt that it would be. */
  name: string;
}

const ENDING = /(\.prompts?)?\.(ya?ml|txt|md|json|prompty?|handlebars|hbs|mustache|liquid|j2|jinja2?)$/i;
/** Prompt files, what belongs beside them, and the folder's own notes. */
const AT_HOME = /\.(prompt\.ya?ml|eval\.ya?ml|fragment\.md)$|\/(\.|(readme|license|changelog)\b)/i;

export async function strayFiles(repo: Repo, listing?: FoundFiles): Promise<Stray[]> {
  const { root, config } = repo;
  // At the root, every file of the project would count.
  if (config.dir === "") return [];
  const { files, links } = listing ?? listFolder(root, config.dir);
  const strays = [...files, ...links]
    .filter((path) => !AT_HOME.test(path.slice(config.dir.length)) && ENDING.test(path))
    .sort()
    .map((path) => ({ path, name: path.slice(config.dir.length + 1).replace(ENDING, "") }));
  // A file that has been imported stays beside its prompt.
  const prompts = new Set(strays.length > 0 ? workingFiles(repo).map(({ name }) => name) : []);
  const unknown = strays.filter(({ name }) => !prompts.has(name.normalize("NFC")));
  const ofSuites =
    unknown.length > 0 ? (await import("../suites/mentions.js")).filesOfSuites(repo) : undefined;
  return unknown.filter(({ path }) => !ofSuites?.has(path));
}

export function strayHint({ config }: Repo, { path, name }: Stray): string {
  return /\.ya?ml$/i.test(path)
    ? `if ${path} is a prompt, rename it to ${config.dir}/${name}.prompt.yaml`
    : `\`prompts import ${shellWord(path)}\` makes a prompt of it`;
}

/** A note, since a folder may hold other files on purpose. */
export async function noteStrayFiles(repo: Repo, listing?: FoundFiles): Promise<void> {
  const found = await strayFiles(repo, listing);
  const ignored = new Set(found.length > 0 ? await repo.git.ignored(found.map(({ path }) => path)) : []);
  const strays = found.filter(({ path }) => !ignored.has(path));
  const [first] = strays;
  if (!first) return;
  const paths = listOf(
    strays.map(({ path }) => path),
    3,
  );
  repo.note(
    `only files called NAME.prompt.yaml are prompts, so ${paths} ${strays.length > 1 ? "are" : "is"} left out`,
    strayHint(repo, first),
  );
}
