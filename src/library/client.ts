import { checkArguments } from "./arguments.js";
import { Cache } from "./cache.js";
import { refusedMethods } from "./read-only.js";
import type { Reader } from "./reader.js";
import type { Settings } from "./settings.js";
import type { Prompts } from "./types.js";
import { awaited } from "./waiting.js";

export function clientOf(reader: Reader, settings: Settings, cache = new Cache(reader, settings)): Prompts {
  return {
    ...refusedMethods(
      "prompts that are opened with git, url or installed have only get, list and versions",
      "to write, compare or work with tags, open a clone with openPrompts({ dir })",
    ),
    get: cache.get.bind(cache) as Prompts["get"],
    // Copies, since a reader may hand out what it keeps.
    list: async () => structuredClone(await awaited(() => reader.list())),
    versions: async (name) => {
      checkArguments("versions", [name]);
      return structuredClone(await awaited(() => reader.versions(name)));
    },
    close: () => {
      cache.clear();
      reader.close();
    },
  };
}
