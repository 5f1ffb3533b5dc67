// What only writing and comparing need, in one module that an app which just reads never loads.

export { diffOf, sidesOf } from "../operations/diff.js";
export { deletePrompt } from "../operations/move.js";
export { rollback } from "../operations/rollback.js";
export { submitNew, submitUpdate } from "../operations/submit.js";
export { listTags } from "../operations/tag-history.js";
export { assign, promote } from "../operations/tag-moves.js";
export { createTag, deleteTag, renameTag } from "../operations/tags.js";
export { restore } from "../operations/write.js";
