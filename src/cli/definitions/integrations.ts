import type { Group } from "./definition.js";

export const INTEGRATIONS: Group = {
  title: "More:",
  commands: [
    {
      usage: "mcp",
      summary: "offer the prompts to a coding agent, over MCP on stdio",
      details: "An MCP host starts this for you: give it the command `prompts` with `mcp -C DIR`.",
      flags: [{ flags: "--read-only", summary: "leave out the tools that write or call a model" }],
      examples: ["prompts mcp -C ~/shop", "prompts mcp --read-only"],
      load: async () => (await import("../commands/mcp.js")).run,
    },
    {
      usage: "completion <shell>",
      summary: "print the Tab completion for bash, zsh or fish",
      details: "Put your shell's line from the examples into its start-up file.",
      operands: [["bash", "zsh", "fish"]],
      examples: [
        'eval "$(prompts completion bash)"',
        'eval "$(prompts completion zsh)"',
        "prompts completion fish | source",
      ],
      load: async () => (await import("../commands/completion.js")).run,
    },
  ],
};
