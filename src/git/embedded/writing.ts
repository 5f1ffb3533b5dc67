// What only commands that write need, gathered so that it loads as one chunk.

export { crowdedLoose, crowdedPacks, packLoose } from "../packs/loose.js";
export { writeObjects } from "../packs/write-objects.js";
export { addSetting, clearAbandoned, withReserved } from "../repo/locks.js";
export { IndexFile } from "./index-file.js";
export { moveRefs } from "./move-refs.js";
export { attributeReader, ignoredPaths } from "./patterns.js";
export { readFiles } from "./worktree.js";
