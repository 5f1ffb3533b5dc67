import type { JSX } from "preact";
import type { Fault } from "../state/faults.js";

/** A file's lines, with those at fault marked. Inside `.numbered` they get their numbers. */
export function Lines({ text, faults }: { text: string; faults: readonly Fault[] }): JSX.Element {
  const levels = new Map(faults.map(({ line, level }) => [line, level]));
  return (
    <>
      {text.split(/\r\n?|\n/).map((line, at) => (
        <div key={at} class={`line ${levels.get(at + 1) ?? ""}`}>
          {line || " "}
        </div>
      ))}
    </>
  );
}
