// What only commands that write need, gathered so that it loads as one chunk.
export { addSetting, clearAbandoned, withReserved } from "../locks.js";
export { compact } from "./compact.js";
export { moveRefs } from "./move-refs.js";
export { ignoredPaths } from "./patterns.js";
export { readFiles } from "./worktree.js";
export { writeObjects } from "./write-objects.js";
