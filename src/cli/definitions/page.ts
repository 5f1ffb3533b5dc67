import type { Group } from "./definition.js";

export const PAGE: Group = {
  title: "Serve:",
  commands: [
    {
      usage: "ui",
      summary: "browse, compare, edit and deploy prompts in the browser",
      details: "It serves this repo to this machine alone, until Ctrl+C. BROWSER names the program to open.",
      flags: [
        { flags: "--port <port>", summary: "7767 by default, or a free one if that is taken" },
        { flags: "--no-open", summary: "only print the address" },
      ],
      examples: ["prompts ui", "prompts ui --port 8080 --no-open"],
      load: async () => (await import("../commands/ui.js")).run,
    },
  ],
};
