import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { type Project, ROOT } from "../support/project.js";
import { publish } from "../support/stories.js";

/** Lines are only ever added to these files: a released program may rely on any of them. */
export function expectReleased(file: string, lines: string[]) {
  const path = `fixtures/surface/${file}.txt`;
  const released = readFileSync(join(ROOT, path), "utf8").trimEnd().split("\n");
  const missing = (all: string[], present: string[]) =>
    [...new Set(all)].filter((line) => !present.includes(line)).sort();
  expect(missing(released, lines), "these were released, so they must keep working").toEqual([]);
  expect(missing(lines, released), `these are new, so add them to ${path}`).toEqual([]);
}

/** What lies below these is the user's own data. */
const OPAQUE = /\.(before|after|modelParameters)$/;

function fieldLines(path: string, value: unknown): string[] {
  if (OPAQUE.test(path) || value === null) return [path];
  if (Array.isArray(value))
    return [`${path} list`, ...value.flatMap((item) => fieldLines(`${path}[]`, item))];
  if (typeof value !== "object") return [`${path} ${typeof value}`];
  return Object.entries(value).flatMap(([key, child]) => fieldLines(`${path}.${key}`, child));
}

/** Runs nearly every command with `--json`, and lists the fields that they print. */
export async function jsonFields({ writer, editor }: { writer: Project; editor: Project }) {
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
  return lines;
}
