import { promptFrom } from "../core/parse/parse.js";
import type { Saved } from "./reader.js";

/** A fallback, from its JSON, read by the rules of a prompt file. No saved version is numbered as it is. */
export function unsaved(name: string, written: string): Saved {
  const fields = JSON.parse(written);
  return {
    name,
    version: "0.0.0",
    number: 0,
    id: "",
    promptId: "",
    digest: "",
    bump: "none",
    message: "",
    author: { name: "", email: "" },
    createdAt: new Date(0).toISOString(),
    commit: "",
    tags: [],
    prompt: promptFrom(typeof fields === "string" ? { prompt: fields } : fields, `the fallback for ${name}`)
      .prompt,
  };
}
