import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { runAt } from "../operations/gate/setting.js";
import { startModel } from "../support/model-server.js";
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

function recorder(project: Project) {
  const lines: string[] = [];
  const record = async (command: string, ...args: string[]) => {
    const { stdout } = await project.prompts(...command.split(" "), ...args, "--json");
    lines.push(...fieldLines(`${command}: `, JSON.parse(stdout)));
  };
  return { lines, record };
}

/** Runs nearly every command with `--json`, and lists the fields that they print. */
export async function jsonFields({ writer, editor }: { writer: Project; editor: Project }) {
  const { lines, record } = recorder(editor);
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
  return [...lines, ...(await evalFields(editor))];
}

/** The same in a new repo, for a prompt with a fragment, a suite and a gate. */
async function evalFields(beside: Project) {
  const model = await startModel(({ last }) => (last.includes("badly") ? "no" : "ok"));
  const project = beside.with(model.env, "../gated");
  const { lines, record } = recorder(project);
  project.write("prompts.config.yaml", "gatedTags: [staging]\n");
  project.git("init");
  project.commitAll("Gate staging");
  project.write("prompts/tone.fragment.md", "Be kind.");
  project.write("prompts/sorter.eval.yaml", "testData: [{ ticket: a, expected: ok }]\n");
  project.writePrompt("sorter", 'Sort {{ ticket }}. {% include "tone" %}');
  await record("status");
  await record("save", "sorter", "-m", "First");
  await record("run", "sorter", "--case", "1");
  await record("eval", "sorter", "--dry-run");
  await record("tag assign", "staging", "sorter", "--eval");
  project.write("prompts/tone.fragment.md", "Do it badly.");
  await record("status");
  await record("check", "--eval");
  await record("save", "sorter", "-m", "Worse");
  await record("eval", "sorter", "--against", "staging");
  await record("log", "sorter");
  await record("tag assign", "staging", "sorter");
  await runAt("a.example.com", project, model.env, "sorter@1.0.1", "sorter@1.0.0");
  await runAt("b.example.com", project, (await startModel("ok")).env, "sorter@1.0.1", "sorter@1.0.0");
  await record("tag assign", "staging", "sorter");
  await record("tag assign", "staging", "sorter", "--skip-evals", "No time");
  await record("tag log", "staging");
  return lines;
}
