import type { Described } from "./catalog.js";

/** One major of a prompt, with the names that its types were declared under. */
export interface TypedMajor {
  prompt: Described;
  major: number;
  inputs: string;
  output: string;
  needsValues: boolean;
}

/** A project may use the dicts alone, so the file neither imports the package nor fails a check without it. */
export const CLIENT_IMPORTS = `# mypy: disable-error-code="import-not-found, misc, override"
# pyright: reportMissingImports=false, reportMissingModuleSource=false, reportIncompatibleMethodOverride=false
import sys
from typing import TYPE_CHECKING, Any, Literal, Union, cast, overload

if sys.version_info >= (3, 11):
    from typing import NotRequired, TypedDict
else:
    from typing_extensions import NotRequired, TypedDict`;

const OWN_TYPES_OPENING = `# What the client takes: the inputs above, where a dataclass or a model may stand for a dict.
from collections.abc import Sequence

from git_prompts.typed import HasFields
from typing_extensions import ReadOnly`;

const quoted = (text: string): string => JSON.stringify(text);

/** `majors`, whose type makes `open_prompts` give a client that knows each reference's inputs and output. */
export function pythonClient(
  prompts: readonly Described[],
  majors: readonly TypedMajor[],
  ownTypes: readonly string[],
): string {
  const rows = prompts.map(({ name, tags }) => {
    const pairs = tags.map(([tag, major]) => `${quoted(tag)}: ${major}`);
    return `\n    ${quoted(name)}: {${pairs.join(", ")}},`;
  });
  const methods =
    majors.length > 0 ? ["def get", "async def aget"].flatMap((one) => overloads(one, majors)) : ["pass"];
  const own = ownTypes.length > 0 ? [OWN_TYPES_OPENING, ...ownTypes] : [];
  return `if TYPE_CHECKING:
    from git_prompts.typed import Fallback, Majors, Prompt, Prompts, PromptWithInputs
${own.map((part) => `\n${part.replace(/^(?=.)/gm, "    ")}\n`).join("")}
    class TypedPrompts(Prompts):
        ${methods.join("\n        ")}
else:
    TypedPrompts = Any

# For \`open_prompts(majors=majors)\`: the major that each tag was at.
majors = cast("Majors[TypedPrompts]", {${rows.join("")}\n})`;
}

function overloads(method: string, majors: readonly TypedMajor[]): string[] {
  const signature = (reference: string, result: string): string =>
    `${method}(self, reference: ${reference}, *, key: object = None, fallback: Fallback = None) -> ${result}: ...`;
  const typed = majors.map((one) =>
    signature(
      `Literal[${referencesTo(one).map(quoted).join(", ")}]`,
      `${one.needsValues ? "PromptWithInputs" : "Prompt"}[${one.inputs}, ${one.output}]`,
    ),
  );
  const all = [...typed, signature("str", "Prompt[Any, Any]")];
  // With many prompts, mypy objects that it has not compared every pair. A release without that code would
  // refuse it in the file's first line.
  const first = "@overload  # type: ignore[performance-limit, unused-ignore]";
  return [...all.flatMap((line, at) => [at === 0 ? first : "@overload", line]), signature("str", "Any")];
}

/** Python's types cannot take a text apart, so the usual spellings are listed. */
function referencesTo({ prompt: { name, tags }, major }: TypedMajor): string[] {
  const pins = ["", ".X", ".X.X", ".x", ".x.x"].map((rest) => `${name}@${major}${rest}`);
  const here = tags.filter(([, at]) => at === major).map(([tag]) => tag);
  return [...pins, ...here.flatMap((tag) => [`${name}:${tag}`, tag === "latest" ? name : `${name}@${tag}`])];
}
