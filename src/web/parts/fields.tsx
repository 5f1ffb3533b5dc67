import type { ComponentChildren, JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import type { Fault } from "../state/faults.js";
import { Wording } from "./states.js";

/** The attributes that tie a control to the faults shown under `id`. */
export function describedBy(id: string, faults: readonly Fault[]): Record<string, string | boolean> {
  if (faults.length === 0) return {};
  return { "aria-describedby": id, "aria-invalid": faults.some(({ level }) => level === "error") };
}

export function Faults({ id, faults }: { id?: string; faults: readonly Fault[] }): JSX.Element | null {
  if (faults.length === 0) return null;
  return (
    <ul id={id} class="faults">
      {faults.map(({ level, message, hint, line }, at) => (
        <li key={at} class={level}>
          <strong>
            {line !== undefined && `Line ${line}: `}
            <Wording text={message} />
          </strong>{" "}
          {hint && <Wording text={hint} />}
        </li>
      ))}
    </ul>
  );
}

interface Labelled {
  label: string;
  /** Leaves the label to screen readers. */
  hideLabel?: boolean;
}

function Field({
  id,
  label,
  hideLabel,
  children,
}: Labelled & { id: string; children: ComponentChildren }): JSX.Element {
  return (
    <div class="field">
      <label for={id} class={hideLabel ? "unseen" : undefined}>
        {label}
      </label>
      {children}
    </div>
  );
}

interface TextFieldProps extends Labelled {
  /** The text to start with. What is typed stays as typed, whatever the caller makes of it. */
  initial?: string;
  /** When this changes, the field shows `initial` again, as after an undo. */
  generation?: number;
  placeholder?: string;
  faults?: readonly Fault[];
  mono?: boolean;
  onInput: (text: string) => void;
}

export function TextField(props: TextFieldProps): JSX.Element {
  const { label, initial, generation, placeholder, faults = [], hideLabel, mono, onInput } = props;
  const id = useId();
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    if (input.current) input.current.value = initial ?? "";
  }, [generation]);
  return (
    <Field id={id} label={label} hideLabel={hideLabel}>
      <input
        ref={input}
        dir={mono ? undefined : "auto"}
        id={id}
        class={mono ? "mono" : undefined}
        placeholder={placeholder}
        autocomplete="off"
        autocapitalize={mono ? "off" : undefined}
        spellcheck={!mono}
        onInput={(event) => onInput(event.currentTarget.value)}
        {...describedBy(`${id}-faults`, faults)}
      />
      <Faults id={`${id}-faults`} faults={faults} />
    </Field>
  );
}

interface SelectProps extends Labelled {
  value: string;
  onChange: (value: string) => void;
  children: ComponentChildren;
}

export function Select({ label, value, hideLabel, onChange, children }: SelectProps): JSX.Element {
  const id = useId();
  return (
    <Field id={id} label={label} hideLabel={hideLabel}>
      <div class="select">
        <select id={id} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
          {children}
        </select>
      </div>
    </Field>
  );
}

export function Options({ values }: { values: readonly string[] }): JSX.Element {
  return (
    <>
      {values.map((value) => (
        <option key={value} value={value}>
          {value}
        </option>
      ))}
    </>
  );
}

interface CheckboxProps {
  checked: boolean;
  onChange: (checked: boolean) => void;
  children: ComponentChildren;
}

export function Checkbox({ checked, onChange, children }: CheckboxProps): JSX.Element {
  return (
    <label class="checkbox">
      <input type="checkbox" checked={checked} onChange={(event) => onChange(event.currentTarget.checked)} />
      <span>{children}</span>
    </label>
  );
}
