import type { JSX } from "preact";
import { useId } from "preact/hooks";
import type { Json } from "../../../base/json.js";
import type { Choice, Conflict } from "../../../core/merge/values.js";
import { writeYaml } from "../../../core/yaml/write.js";

const NOUNS: Record<string, string> = {
  messages: "message",
  inputs: "input",
  outputs: "output",
  tools: "tool",
  modelParameters: "parameter",
};

interface ConflictChoiceProps {
  conflict: Conflict;
  author?: string;
  choice: Choice | undefined;
  onChoose: (choice: Choice) => void;
}

/** One place that two edits changed, and the choice of what stays there. */
export function ConflictChoice({ conflict, author, choice, onChoose }: ConflictChoiceProps): JSX.Element {
  const group = useId();
  const { mine, theirs, line } = conflict;
  const option = (value: Choice, title: string, text: string): JSX.Element => (
    <label class="card">
      <span class="row">
        <input type="radio" name={group} checked={choice === value} onChange={() => onChoose(value)} />
        <strong>{title}</strong>
      </span>
      <span class={text ? "text" : "muted"} dir="auto">
        {text || "Removed"}
      </span>
    </label>
  );
  return (
    <fieldset class="conflict">
      <legend>{titleOf(conflict)}</legend>
      {option("mine", "Mine", textOf(mine))}
      {option("theirs", author ? `Theirs, by ${author}` : "Theirs", textOf(theirs))}
      {line !== undefined && mine && theirs && option("both", "Both", `${mine}\n${theirs}`)}
    </fieldset>
  );
}

/** A choice holds only for the text of theirs that it was made against. */
export function conflictKey({ path, line, theirs }: Conflict): string {
  return JSON.stringify([path, line, theirs]);
}

/** Such as "Message 2, line 14" or "Parameter temperature". */
function titleOf({ path: [field = "", item, ...rest], line }: Conflict): string {
  const noun =
    item === undefined ? field : `${NOUNS[field] ?? field} ${typeof item === "number" ? item + 1 : item}`;
  const parts = [
    noun,
    ...rest.filter((key) => key !== "content" && key !== "function"),
    line && `line ${line}`,
  ];
  return parts
    .filter(Boolean)
    .join(", ")
    .replace(/^./, (first) => first.toUpperCase());
}

function textOf(value: Json | undefined): string {
  return typeof value === "string" || value === undefined ? (value ?? "") : writeYaml(value).trimEnd();
}
