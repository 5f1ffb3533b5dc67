import { basename } from "node:path";
import { warnIfRewritten } from "../../operations/read/open-store.js";
import { type Remark, Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { Checkout } from "../../store/worktree/checkout.js";
import type { Caller } from "../http/access.js";
import type { Habits } from "../http/backend.js";
import { hasFiles } from "./fingerprint.js";
import { sharingOf } from "./publishing.js";
import type { Workspace } from "./shapes.js";

export async function workspaceOf(served: Store, asker: Habits & { caller: Caller }): Promise<Workspace> {
  const { caller } = asker;
  // Opened anew to hear the warnings that the CLI would print, such as a slip in the settings.
  const remarks: Remark[] = [];
  const repo = await Repo.around(served.repo.git, {
    ...served.repo.options,
    offline: true,
    onRemark: (remark) => remarks.push(remark),
  });
  const store = await Store.open(repo);
  warnIfRewritten(store);
  const checkout = hasFiles(store) ? await Checkout.of(store) : undefined;
  const { workspace, releaseBranch = null, protectedTags } = repo.config;
  return {
    name: workspace ?? (checkout ? basename(repo.root) : "Prompts"),
    branch: checkout?.branch ?? null,
    releaseBranch,
    providers: repo.config.providers ?? null,
    releases: (await checkout?.releases()) ?? true,
    sharing: checkout && repo.remote !== undefined ? await sharingOf(store, asker) : null,
    remarks: remarks.filter(({ level }) => level === "warning"),
    tags: (await store.ledger.tags()).tags.map(({ name }) => ({
      name,
      protected: protectedTags.includes(name),
    })),
    readOnly: caller.right === "write" ? null : checkout ? "token" : "replica",
    token: caller.name,
  };
}
