import { afterEach, expect, test, vi } from "vitest";
import { changesBetween } from "../../../src/core/diff/changes.js";
import { promptFrom } from "../../../src/core/parse/parse.js";
import { compile } from "../../../src/core/template/compile.js";
import { FILTERS, TAGS } from "../../../src/core/template/language.js";
import { highestBump } from "../../../src/core/version/bump.js";
import { promptFrom as savedPrompt } from "../../../src/library/prompt.js";
import { seeded, templateFrom, WORLD } from "./grammar.js";

const PAIRS = Number(process.env.FUZZ_RUNS ?? 600);
const TAPE = 40;

const PROVIDERS = [
  { model: "openai/gpt-4o", adapter: "toOpenAI" },
  { model: "openai/gpt-5", adapter: "toResponses" },
  { model: "anthropic/claude-sonnet-4-5", adapter: "toAnthropic" },
  { model: "google/gemini-2.5-pro", adapter: "toGemini" },
];
const PARAMETERS = [
  { max_tokens: 100 },
  { max_tokens: 100, frequency_penalty: 0.5, seed: 1 },
  { max_tokens: 100, top_k: 3, stop: ["x"], logit_bias: { 5: 1 } },
  { max_completion_tokens: 200, reasoning_effort: "low", unheard_of: true },
  { temperature: 1.5 },
];

/** Lets a text see the whole world, whatever the scan has found. */
const ALL = Object.keys(WORLD).map((identifier) => ({ identifier, type: "str" }));

afterEach(() => vi.restoreAllMocks());

const fileOf = (content: string, model: string, modelParameters: object) =>
  promptFrom({ model, modelParameters, messages: [{ role: "user", content }] }, content).prompt;
const bumpBetween = (a, b) => highestBump(changesBetween(a, b).map(({ bump }) => bump));
const textOf = (prompt, values) => compile(prompt, values).messages[0].content;

/** The world, cut down to what these paths name. A computed key names the fields that went into it. */
function cut(value: unknown, paths: string[][]): unknown {
  if (typeof value !== "object" || value === null) return value;
  const below = (fits: (step: string) => boolean) =>
    paths.filter(([step]) => step !== undefined && fits(step)).map((path) => path.slice(1));
  if (Array.isArray(value)) {
    const at = (index: number) => ["[]", `[${index}]`, `[${index - value.length}]`];
    return value.map((item, index) =>
      cut(
        item,
        below((step) => at(index).includes(step) || step.startsWith("[?")),
      ),
    );
  }
  const names = (step: string, key: string) =>
    step.startsWith("[?") ? step.replace("key", WORLD.key).includes(key) : step === key;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, child]) => {
      const rest = below((step) => names(step, key));
      return rest.length > 0 ? [[key, cut(child, rest)]] : [];
    }),
  );
}

/** What a caller gives who knows only the prompt's inputs: all of them, or the least that they ask for. */
function valuesFor({ inputs }, isLeast: boolean) {
  const given = inputs.filter(({ identifier, optional }) => identifier in WORLD && !(isLeast && optional));
  return Object.fromEntries(
    given.map(({ identifier, fields = [], lookups = [] }) => {
      const paths = [...fields, ...lookups]
        .filter((path) => !(isLeast && path.endsWith("?")))
        .map((path) => path.replace(/\?$/, "").match(/\[\?.*?\](?=$|\.|\[)|\[-?\d*\]|[^.[]+/g));
      return [identifier, cut(WORLD[identifier], paths)];
    }),
  );
}

function adapterTakes(prompt, adapter: string, values: object): boolean {
  try {
    savedPrompt({ name: "p", version: "1.0.0", prompt }, () => {})[adapter](values);
    return true;
  } catch (error) {
    if (error.code !== "invalid") throw error;
    return false;
  }
}

function pairOf(seed: number) {
  const random = seeded(seed);
  const any = (list) => list[Math.floor(random() * list.length)];
  const tape = Array.from({ length: TAPE }, random);
  const before = templateFrom(tape);
  let after = before;
  while (after === before) after = templateFrom(tape.with(Math.floor(random() * TAPE), random()));
  const { model, adapter } = any(PROVIDERS);
  const parameters = any(PARAMETERS);
  return {
    adapter,
    texts: `seed ${seed}\n${before}\n${after}`,
    a: fileOf(before, model, parameters),
    b: fileOf(after, model, random() < 0.5 ? parameters : any(PARAMETERS)),
    reworded: fileOf(templateFrom(tape, "Tell me, please:"), model, parameters),
  };
}

test("the grammar has every tag and filter", () => {
  const text = Array.from({ length: 5_000 }, (_, seed) =>
    templateFrom(Array.from({ length: TAPE }, seeded(seed))),
  ).join();
  const used = (pattern: RegExp) => new Set(Array.from(text.matchAll(pattern), ([, name]) => name));
  const [tags, filters] = [used(/\{% (\w+)/g), used(/\| (\w+)/g)];
  expect(Object.keys(TAGS).filter((name) => !tags.has(name))).toEqual([]);
  expect([...FILTERS.keys()].filter((name) => !filters.has(name))).toEqual([]);
});

// A hole shows as a difference: the text from a caller's values must be the text from all that there is to give.
test("below a major, each version renders whole with the other's values, and rewording is a patch", {
  timeout: 60_000 + PAIRS * 200,
}, () => {
  vi.spyOn(Math, "random").mockReturnValue(0.25);
  const first = Number(process.env.FUZZ_FROM ?? 0);
  let belowMajor = 0;
  for (let seed = first; seed < first + PAIRS; seed++) {
    vi.clearAllMocks();
    const { a, b, reworded, adapter, texts } = pairOf(seed);
    expect(bumpBetween(a, reworded), texts).toBe("patch");
    const values = valuesFor(a, false);
    expect(textOf(a, values), texts).toBe(textOf({ ...a, inputs: ALL }, WORLD));
    if (bumpBetween(a, b) === "major") continue;

    belowMajor++;
    for (const [from, to] of [
      [a, b],
      [b, a],
    ]) {
      expect(textOf(to, valuesFor(from, false)), texts).toBe(textOf({ ...to, inputs: ALL }, WORLD));
      expect(() => textOf(to, valuesFor(from, true)), texts).not.toThrow();
    }
    if (adapterTakes(a, adapter, values)) expect(adapterTakes(b, adapter, values), texts).toBe(true);
  }
  expect(belowMajor).toBeGreaterThan(PAIRS / 10);
  if (process.env.FUZZ_RUNS) console.info(`${belowMajor} of ${PAIRS} pairs were less than a major apart`);
});
