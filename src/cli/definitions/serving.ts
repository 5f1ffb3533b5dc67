import type { Group } from "./definition.js";

export const SERVING: Group = {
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
    {
      usage: "serve",
      summary: "serve the prompts over HTTP, also to LangWatch, Helicone and Langfuse clients",
      details:
        "Tokens come from PROMPTS_TOKENS or --tokens, each as NAME:read:SECRET or NAME:write:SECRET. Without any, only this machine is served, and every key is accepted.",
      flags: [
        { flags: "--port <port>", summary: "7767 by default; 0 takes any free one" },
        { flags: "--host <address>", summary: "127.0.0.1 by default; any other needs tokens" },
        { flags: "--tokens <file>", summary: "read the tokens from this file, one a line" },
        { flags: "--push", summary: "publish each write to the git remote" },
        { flags: "--sync", summary: "with --push, also pull and push the branch that is checked out" },
        { flags: "--from <url>", summary: "be a read-only replica of this git repo" },
        { flags: "--poll <seconds>", summary: "fetch this often; 30 by default with --from or --sync" },
        { flags: "--models", summary: "let write tokens run and evaluate prompts, with this machine's keys" },
        { flags: "--quiet", summary: "log no requests" },
      ],
      examples: [
        "prompts serve",
        "prompts serve --push --host 0.0.0.0 --tokens /etc/prompts/tokens",
        "prompts serve --from git@example.com:acme/prompts.git",
      ],
      load: async () => (await import("../commands/serve.js")).run,
    },
  ],
};
