import type { ComponentChildren, JSX } from "preact";
import type { Failure } from "../state/http.js";
import { type Loaded, reload } from "../state/live.js";
import { Button } from "./button.js";
import { Icon, type IconName } from "./icon.js";

export type Tone = "info" | "good" | "warn" | "bad";

const ICONS: Record<Tone, IconName> = { info: "info", good: "check", warn: "warning", bad: "warning" };

interface NoticeProps {
  tone: Tone;
  title: ComponentChildren;
  action?: ComponentChildren;
  children?: ComponentChildren;
}

export function Notice({ tone, title, action, children }: NoticeProps): JSX.Element {
  return (
    <div class={`notice ${tone}`} role={tone === "bad" ? "alert" : undefined}>
      <Icon name={ICONS[tone]} />
      <div class="notice-text">
        <strong>{title}</strong>
        {children && <div>{children}</div>}
      </div>
      {action}
    </div>
  );
}

/** A message as the CLI words it, with what stands in backticks set as code. */
export function Wording({ text }: { text: string }): JSX.Element {
  const parts = text.split(/`([^`\n]+)`/);
  return (
    <span class="wording">{parts.map((part, at) => (at % 2 ? <code key={at}>{part}</code> : part))}</span>
  );
}

/** Matches a command in backticks or on a line of its own, and a commit's hash. */
const TECHNICAL = /(?:`|^ +)(?:git|prompts) |\b(?=[a-f]*\d)(?=\d*[a-f])[\da-f]{10,64}\b/m;

/** Folded away, for the reader to pass on. */
export function ForDeveloper({ text }: { text: string }): JSX.Element {
  return (
    <details class="for-developer">
      <summary>For a developer</summary>
      <Wording text={text} />
    </details>
  );
}

/** The CLI's advice, which is kept out of the way where it takes a terminal. */
export function Hint({ text }: { text: string | null | undefined }): JSX.Element | null {
  if (!text) return null;
  return TECHNICAL.test(text) ? <ForDeveloper text={text} /> : <Wording text={text} />;
}

export function FailureNotice({ failure }: { failure: Failure | undefined }): JSX.Element | null {
  if (!failure) return null;
  const { message, hint } = failure;
  const isTechnical = TECHNICAL.test(message);
  return (
    <Notice tone="bad" title={isTechnical ? "This takes a developer's help" : <Wording text={message} />}>
      <Hint text={isTechnical ? [message, hint].filter(Boolean).join("\n") : hint} />
    </Notice>
  );
}

interface EmptyProps {
  icon: IconName;
  title: ComponentChildren;
  children?: ComponentChildren;
}

export function Empty({ icon, title, children }: EmptyProps): JSX.Element {
  return (
    <div class="empty">
      <Icon name={icon} />
      <h2>{title}</h2>
      {children}
    </div>
  );
}

/** Shows its children once their data is there, and until then what stands in the way. */
export function Await<T>(props: {
  loaded: Loaded<T>;
  children: (data: T) => ComponentChildren;
}): JSX.Element {
  const { data, failure } = props.loaded;
  if (data !== undefined) return <>{props.children(data)}</>;
  if (!failure) {
    return (
      <div class="loading" role="status" aria-label="Loading">
        <i />
        <i />
        <i />
      </div>
    );
  }
  const isMissing = failure.status === 404;
  return (
    <div role="alert">
      <Empty
        icon={isMissing ? "search" : "warning"}
        title={isMissing ? "Not found" : "This could not be loaded"}
      >
        <p>
          <Wording text={failure.message} />
        </p>
        <div class="muted">
          <Hint text={failure.hint} />
        </div>
        {isMissing ? <a href="/">See all prompts</a> : <Button onClick={reload}>Try again</Button>}
      </Empty>
    </div>
  );
}
