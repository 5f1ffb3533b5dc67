import type { JSX } from "preact";
import { Notice } from "../../parts/states.js";
import { useWorkspace } from "../../state/workspace.js";

/** Above whatever shows the tags, while they are not all as applications get them. */
export function Unpublished(): JSX.Element | null {
  if (useWorkspace().unpushed.length === 0) return null;
  return (
    <Notice tone="warn" title="Some changes are not published yet">
      This is the clone's own state. Applications get it after <code>prompts push</code>.
    </Notice>
  );
}
