import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Icon, type IconName } from "./icon.js";
import { toast } from "./toast.js";

interface ButtonProps {
  icon?: IconName;
  look?: "primary" | "danger" | "quiet";
  /** The name of a button that shows only its icon. */
  label?: string;
  disabled?: boolean;
  /** Without it, the button submits its form. */
  onClick?: () => void;
  children?: ComponentChildren;
}

export function Button({ icon, look, label, disabled, onClick, children }: ButtonProps): JSX.Element {
  return (
    <button
      type={onClick ? "button" : "submit"}
      class={`button ${look ?? ""} ${children ? "" : "square"}`}
      aria-label={label}
      title={label}
      disabled={disabled}
      onClick={onClick}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

interface SwitchProps<T> {
  label: string;
  options: readonly T[];
  value: T;
  disabled?: boolean;
  onChange: (value: T) => void;
}

/** A choice of one among a few, side by side. */
export function Switch<T extends string>(props: SwitchProps<T>): JSX.Element {
  const { label, options, value, disabled, onChange } = props;
  return (
    <fieldset class="switch" aria-label={label}>
      {options.map((option) => (
        <button
          key={option}
          type="button"
          aria-pressed={option === value}
          disabled={disabled && option !== value}
          onClick={() => option !== value && onChange(option)}
        >
          {option}
        </button>
      ))}
    </fieldset>
  );
}

export function CopyButton({ text }: { text: string }): JSX.Element {
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setCopied(false), 1500);
    return () => clearTimeout(timer);
  }, [copied]);
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(true);
    } catch {
      toast("The browser keeps its clipboard from this page. Select the text to copy it.");
    }
  };
  return (
    <Button look="quiet" icon={copied ? "check" : "copy"} onClick={copy}>
      {copied ? "Copied" : "Copy"}
    </Button>
  );
}
