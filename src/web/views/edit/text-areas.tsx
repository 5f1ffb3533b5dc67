import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";
import type { Syntax } from "../../../core/template/scan.js";
import { describedBy, Faults } from "../../parts/fields.js";
import { Lines } from "../../parts/lines.js";
import { Marked } from "../../parts/messages.js";
import type { Fault } from "../../state/faults.js";

interface AreaProps {
  text: string;
  faults: readonly Fault[];
  onInput: (text: string) => void;
}

/** A plain text area on top of a copy of its text. The copy gives it its height, and carries the marks. */
function Area(
  props: AreaProps & { label: string; numbered?: boolean; children: ComponentChildren },
): JSX.Element {
  const { label, text, faults, numbered, onInput, children } = props;
  const id = useId();
  return (
    <>
      <div class={`area ${numbered ? "numbered card" : ""}`}>
        <div class="area-copy" aria-hidden="true">
          {children}
        </div>
        <textarea
          aria-label={label}
          value={text}
          spellcheck={!numbered}
          autocapitalize="off"
          onInput={(event) => onInput(event.currentTarget.value)}
          {...describedBy(id, faults)}
        />
      </div>
      <Faults id={id} faults={faults} />
    </>
  );
}

export function TemplateArea({
  syntax,
  ...props
}: AreaProps & { label: string; syntax: Syntax }): JSX.Element {
  return (
    <Area {...props}>
      <Marked text={props.text} syntax={syntax} />
      {"\n"}
    </Area>
  );
}

export function YamlArea(props: AreaProps): JSX.Element {
  return (
    <div class="stack tight">
      <Area {...props} numbered label="YAML">
        <Lines text={props.text} faults={props.faults} />
      </Area>
    </div>
  );
}
