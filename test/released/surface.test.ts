import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { type Definition, GLOBAL_FLAGS } from "../../src/cli/definitions/definition.js";
import { GROUPS } from "../../src/cli/definitions/index.js";
import { EXIT_BY_CODE } from "../../src/cli/terminal/exit-codes.js";
import { createApp } from "../../src/server/app.js";
import { connect } from "../mcp/support.js";
import { newRepo, ROOT } from "../support/project.js";
import { publish, repoWithHistory, team } from "../support/stories.js";

/** Lines are only ever added to these files: a released program may rely on any of them. */
function expectReleased(file: string, lines: string[]) {
  const path = `fixtures/surface/${file}.txt`;
  const released = readFileSync(join(ROOT, path), "utf8").trimEnd().split("\n");
  const missing = (all: string[], present: string[]) =>
    [...new Set(all)].filter((line) => !present.includes(line)).sort();
  expect(missing(released, lines), "these were released, so they must keep working").toEqual([]);
  expect(missing(lines, released), `these are new, so add them to ${path}`).toEqual([]);
}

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

/** What lies below these is the user's own data. */
const OPAQUE = /\.(before|after|modelParameters)$/;

function fieldLines(path: string, value: unknown): string[] {
  if (OPAQUE.test(path) || value === null) return [path];
  if (Array.isArray(value))
    return [`${path} list`, ...value.flatMap((item) => fieldLines(`${path}[]`, item))];
  if (typeof value !== "object") return [`${path} ${typeof value}`];
  return Object.entries(value).flatMap(([key, child]) => fieldLines(`${path}.${key}`, child));
}

test("--json fields", async () => {
  const { writer, editor } = await team();
  const lines: string[] = [];
  const record = async (command: string, ...args: string[]) => {
    const { stdout } = await editor.prompts(...command.split(" "), ...args, "--json");
    lines.push(...fieldLines(`${command}: `, JSON.parse(stdout)));
  };

  await record("init");
  await record("new", "greeter", "--model", "openai/gpt-4o", "--prompt", "Greet {{ name }}.");
  await record("save", "-m", "First", "--tag", "staging");
  await record("add", "greeter");
  editor.writePrompt("greeter", "Greet {{ name }} in {{ language }}.", "descriptoin: A slip");
  for (const command of ["validate", "status", "check"]) await record(command);
  await record("check", "--max-bump", "patch");
  await record("save", "-m", "Any language");
  await record("restore", "greeter@1", "-m", "Back again");
  await editor.save("greeter", "Welcome {{ name }}.");
  for (const command of ["list", "install", "outdated", "update", "types"]) await record(command);
  for (const command of ["get", "resolve", "log"]) await record(command, "greeter");
  await record("diff", "greeter", "1.0.0", "2.0.0");
  await record("render", "greeter@1", "--var", "name=Ada");
  await record("tag create", "blue");
  await record("tag assign", "staging", "greeter@3.0.0");
  await record("tag assign", "staging", "greeter@3.1.0", "--weight", "10");
  await record("tag promote", "staging", "blue");
  await record("tag list");
  await record("tag log", "staging");
  await record("tag rollback", "staging");
  await record("tag unassign", "blue", "greeter");
  await record("tag rename", "blue", "green");
  await record("tag delete", "green", "--yes");
  await record("mv", "greeter", "welcome");
  await record("delete", "welcome", "--yes");
  await record("doctor");
  editor.write("notes.txt", "Sum up {{ notes }}.");
  await record("import", "notes.txt");
  await record("push");

  await editor.save("triage", "Mine.");
  await writer.save("triage", "Theirs.");
  await publish(writer);
  await record("pull");
  await record("get", "nothing");
  await record("render", "notes");
  expectReleased("json", lines);
});

const methodsOf = (owner: string, value: object) =>
  [value, Object.getPrototypeOf(value)]
    .filter((layer) => layer !== Object.prototype)
    .flatMap(Object.getOwnPropertyNames)
    .filter((name) => name !== "constructor")
    .map((name) => `${owner}.${name}`);

function exportedTypes(module: string): string[] {
  const text = readFileSync(join(ROOT, `dist/lib/types/${module}.d.ts`), "utf8");
  const lists = Array.from(
    text.matchAll(/^export (?:type )?\{(.*?)\}/gms),
    ([, list]) => list.match(/\b[A-Z]\w+/g) ?? [],
  );
  const further = Array.from(text.matchAll(/^export \* from "\.\/(.*)\.js"/gm), ([, other]) =>
    exportedTypes(other),
  );
  return [...lists, ...further].flat();
}

test("exports", async () => {
  const load = createRequire(join(ROOT, "package.json"));
  const prompts = await load("git-prompts").openPrompts((await repoWithHistory()).dir);
  expectReleased("exports", [
    ...Object.keys(load("./package.json").exports).map((entry) => `entry ${entry}`),
    ...Object.entries({ index: "git-prompts", runtime: "git-prompts/runtime" }).flatMap(([module, name]) => [
      ...Object.keys(load(name)).map((value) => `${name} ${value}`),
      ...exportedTypes(module).map((type) => `${name} type ${type}`),
    ]),
    ...methodsOf("prompts", prompts),
    ...methodsOf("prompts.tags", prompts.tags),
    ...methodsOf("prompt", await prompts.get("triage")),
  ]);
  prompts.close();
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
