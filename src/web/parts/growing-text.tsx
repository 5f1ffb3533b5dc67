import type { JSX } from "preact";

interface GrowingTextProps {
  label: string;
  value: string;
  placeholder?: string;
  mono?: boolean;
  readOnly?: boolean;
  onInput: (text: string) => void;
  /** Enter then sends, and Shift+Enter breaks the line. */
  onEnter?: () => void;
}

/** A field of one line that grows with its text. An unseen copy gives the height, as Firefox cannot. */
export function GrowingText(props: GrowingTextProps): JSX.Element {
  const { label, value, placeholder, mono, readOnly, onInput, onEnter } = props;
  const onKeyDown = (event: KeyboardEvent): void => {
    if (!onEnter || event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    event.stopPropagation();
    onEnter();
  };
  return (
    <div class={mono ? "growing mono" : "growing"} data-copy={(value || placeholder || "").slice(0, 2000)}>
      <textarea
        dir="auto"
        rows={1}
        aria-label={label}
        value={value}
        placeholder={placeholder}
        readOnly={readOnly}
        spellcheck={!mono}
        onInput={(event) => onInput(event.currentTarget.value)}
        onKeyDown={onKeyDown}
      />
    </div>
  );
}
