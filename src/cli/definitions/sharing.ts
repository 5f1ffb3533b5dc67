import type { Group } from "./definition.js";

export const SHARING: Group = {
  title: "Share:",
  commands: [
    {
      usage: "push",
      summary: "publish versions and tags to the git remote",
      details: "It pulls first, and never forces. Your own branch is for `git push`.",
      examples: ["prompts push", "prompts save && prompts push"],
      load: async () => (await import("../commands/sync.js")).push,
    },
    {
      usage: "pull",
      summary: "fetch versions and tags, and put local work on top",
      flags: [
        { flags: "--reset", summary: "drop this clone's versions and tag moves, and follow the remote" },
      ],
      examples: ["prompts pull", "prompts pull --reset"],
      load: async () => (await import("../commands/sync.js")).pull,
    },
  ],
};
