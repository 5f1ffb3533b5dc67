import type { Group } from "./definition.js";

export const SHARING: Group = {
  title: "Share:",
  commands: [
    {
      usage: "push",
      summary: "publish versions and tags to the git remote",
      details:
        "It pulls first, and never forces. Your own branch is for `git push`.\nUnder `review: required` it holds back text that the remote's release branch has never had.",
      flags: [
        { flags: "--unreviewed <reason>", summary: "publish what review would hold back, and record why" },
      ],
      examples: [
        "prompts push",
        "prompts save && prompts push",
        'prompts push --unreviewed "Fix for the outage"',
      ],
      load: async () => (await import("../commands/sync.js")).push,
    },
    {
      usage: "pull",
      summary: "fetch versions and tags, and put local work on top",
      flags: [
        { flags: "--reset", summary: "drop this clone's versions and tag moves, and follow the remote" },
        { flags: "--withdraw", summary: "drop the versions and tag moves that review holds back" },
      ],
      examples: ["prompts pull", "prompts pull --withdraw", "prompts pull --reset"],
      load: async () => (await import("../commands/sync.js")).pull,
    },
  ],
};
