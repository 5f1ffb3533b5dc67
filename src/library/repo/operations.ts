// What only writing and comparing need, in one module that an app which just reads never loads.

export { deletePrompt } from "../../operations/prompts/move.js";
export { restore } from "../../operations/prompts/write.js";
export { createFromFields, updateFields } from "../../operations/prompts/write-fields.js";
export { diffOf, sidesOf } from "../../operations/read/diff.js";
export { listTags } from "../../operations/tags/history.js";
export { assign, promote, unassign } from "../../operations/tags/moves.js";
export { markPublished, withPublishing } from "../../operations/tags/publishing.js";
export { rollback } from "../../operations/tags/rollback.js";
export { createTag, deleteTag, renameTag } from "../../operations/tags/tags.js";
export { splitOptions } from "./edit-options.js";
