import { newRepo } from "../support/project.js";

export const ODD_NAMES = ["a b", "it's", 'q"uote"', "x$(touch ran)`touch ran`!$HOME;*", "élan [1]"];

export async function stocked() {
  const repo = newRepo();
  for (const name of ODD_NAMES) repo.writePrompt(name, "Hi");
  repo.writePrompt("triage", "One");
  await repo.ok("save", "-m", "First: $(touch ran)");
  await repo.save("triage", "Two {{ a }}");
  await repo.ok("tag", "assign", "production", "triage", "a b");
  return repo;
}
