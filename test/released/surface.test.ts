import { test } from "vitest";
import { type Definition, GLOBAL_FLAGS } from "../../src/cli/definitions/definition.js";
import { GROUPS } from "../../src/cli/definitions/index.js";
import { EXIT_BY_CODE } from "../../src/cli/terminal/exit-codes.js";
import { createApp } from "../../src/server/app.js";
import { connect } from "../mcp/support.js";
import { newRepo } from "../support/project.js";
import { team } from "../support/stories.js";
import { expectReleased, jsonFields } from "./support.js";

function commandLines(parent: string, { usage, flags = [], subcommands = [] }: Definition): string[] {
  const command = `${parent} ${usage.split(" ")[0]}`;
  return [
    `${parent} ${usage}`,
    ...flags.flatMap(({ flags, choices = [] }) => [
      `${command} ${flags}`,
      ...choices.map((choice) => `${command} ${flags} = ${choice}`),
    ]),
    ...subcommands.flatMap((subcommand) => commandLines(command, subcommand)),
  ];
}

test("commands, flags and exit codes", () => {
  expectReleased("commands", [
    ...GLOBAL_FLAGS.map(({ flags }) => `prompts ${flags}`),
    ...GROUPS.flatMap(({ commands }) => commands.flatMap((command) => commandLines("prompts", command))),
    ...Object.entries(EXIT_BY_CODE).map(([code, exit]) => `exit ${exit} ${code}`),
  ]);
});

test("--json fields", async () => {
  expectReleased("json", await jsonFields(await team()));
});

test("routes", () => {
  const routes = createApp({} as never).routes.map(({ method, path }) => `${method} ${path}`);
  // The page ships with its server, so what passes between the two is free to change.
  expectReleased(
    "routes",
    routes.filter((route) => / \/(api|v1|healthz|webhook)/.test(route)),
  );
});

test("MCP tools", async () => {
  const { tools } = await (await connect(newRepo())).client.listTools();
  expectReleased(
    "mcp",
    tools.flatMap(({ name, inputSchema: { properties = {}, required = [] } }) => [
      name,
      ...Object.keys(properties).map((key) => `${name} ${key}${required.includes(key) ? "" : "?"}`),
    ]),
  );
});
