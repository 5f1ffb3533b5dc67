import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { asJson, type JsonObject } from "../../../src/base/json.js";
import { Fragments } from "../../../src/core/fragments/fragments.js";
import { parsePrompt } from "../../../src/core/parse/parse.js";
import { compile } from "../../../src/core/template/compile.js";
import { fromFormatString } from "../../../src/formats/translate/jinja/format-string.js";
import { fromJinja } from "../../../src/formats/translate/jinja/jinja.js";
import type { Translated } from "../../../src/formats/translate/translated.js";
import { python } from "../../support/tools.js";

export interface Template {
  language?: "jinja" | "format";
  source: string;
  files?: Record<string, string>;
}

export interface Job extends Template {
  values: JsonObject[];
}

export function translated({ language = "jinja", source, files = {} }: Template): Translated {
  const include = (file: string) => {
    const source = files[file];
    return source === undefined ? undefined : { source, file, fragment: file.replace(/\.j2$/, "") };
  };
  return (language === "jinja" ? fromJinja : fromFormatString)(source, { include });
}

/** Goes through a prompt file, so that the checks of its text and of the caller's values apply. */
export function rendererOf({ text, inputs, fragments }: Translated): (values: JsonObject) => unknown {
  const file = JSON.stringify({ inputs: asJson(inputs), messages: [{ role: "system", content: text }] });
  const { prompt } = parsePrompt(file, "a.prompt.yaml", Fragments.ofTexts(fragments));
  return (values) => compile(prompt, values).messages[0]?.content;
}

export function renderedByPython(jobs: Job[]): (string | null)[][] {
  const script = fileURLToPath(new URL("render.py", import.meta.url));
  const options = { input: JSON.stringify(jobs), encoding: "utf8", maxBuffer: 2 ** 29 } as const;
  return JSON.parse(execFileSync(python(), [script], options));
}

export interface Comparison {
  /** The renders that Python completed, each of which was compared with ours. */
  compared: number;
  differences: { source: string; liquid?: string; values?: JsonObject; python?: string; ours: unknown }[];
}

/** A refusal counts as a difference. Each template gives at most one. */
export function compareWithPython(jobs: Job[]): Comparison {
  const result: Comparison = { compared: 0, differences: [] };
  const expected = renderedByPython(jobs);
  for (const [index, job] of jobs.entries()) {
    const difference: Comparison["differences"][number] = { source: job.source, ours: undefined };
    try {
      const translation = translated(job);
      difference.liquid = translation.text;
      const render = rendererOf(translation);
      const differs = job.values.some((values, at) => {
        const text = expected[index]?.[at];
        if (typeof text !== "string") return false;
        result.compared++;
        Object.assign(difference, { values, python: text });
        difference.ours = render(values);
        return difference.ours !== text;
      });
      if (differs) result.differences.push(difference);
    } catch (error) {
      result.differences.push({ ...difference, ours: String(error) });
    }
  }
  return result;
}
