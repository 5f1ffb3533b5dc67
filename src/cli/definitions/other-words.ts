/** What people type, coming from git or another prompt manager, by the command that does it here. */
const WORDS_BY_COMMAND: Record<string, readonly string[]> = {
  new: ["create"],
  validate: ["lint"],
  save: ["commit", "release"],
  restore: ["revert", "checkout"],
  mv: ["rename", "move"],
  delete: ["rm", "remove"],
  list: ["ls"],
  log: ["history", "versions"],
  get: ["show", "cat", "view"],
  render: ["compile"],
  diff: ["compare"],
  eval: ["test", "evaluate", "evals"],
  push: ["publish"],
  pull: ["fetch", "sync"],
  add: ["pin"],
  "tag list": ["tags", "labels", "tag ls", "tag show"],
  "tag assign": ["assign", "deploy", "label", "tag set", "tag add", "tag move"],
  "tag unassign": ["unassign", "untag", "tag unset"],
  "tag promote": ["promote"],
  "tag rollback": ["rollback", "tag revert", "tag undo"],
  "tag log": ["tag history"],
  "tag create": ["tag new"],
  "tag rename": ["tag mv"],
  "tag delete": ["tag rm", "tag remove"],
};

/** The command for words that are none, such as `rollback` or `tag rm`. */
export function commandMeant(words: string): string | undefined {
  return Object.entries(WORDS_BY_COMMAND).find(([, others]) => others.includes(words))?.[0];
}
