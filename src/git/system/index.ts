// What the installed git does for us, gathered so that it loads as one chunk.

export { readWorkingFiles } from "../repo/working-files.js";
export { GitCommand } from "./command.js";
export { Committer } from "./commit.js";
export { maintain, writeObjects } from "./objects.js";
export { readConfig } from "./policy.js";
export { listRefs, moveRefs, readRef, readSymbolicRef } from "./refs.js";
export { conversionBy, ignoredPaths, stagedEntries } from "./worktree.js";
