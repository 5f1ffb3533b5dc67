import type { JSX } from "preact";
import type { Overview } from "../../../server/page/shapes.js";
import { Icon } from "../../parts/icon.js";
import { usePaged } from "../../parts/paged.js";

interface FoldersProps {
  /** The one that is open, or none. */
  folder: string;
  inside: Overview["folders"];
  pathTo: (folder: string | undefined) => string;
}

export function Folders({ folder, inside, pathTo }: FoldersProps): JSX.Element | null {
  const [shown, more] = usePaged(inside, 12);
  const steps = folder.split("/").filter(Boolean);
  if (steps.length + inside.length === 0) return null;
  return (
    <nav class="folders" aria-label="Folders">
      {steps.length > 0 && (
        <ol class="crumbs">
          {["All prompts", ...steps].map((step, depth) => (
            <li key={depth}>
              <a
                href={pathTo(steps.slice(0, depth).join("/"))}
                aria-current={depth === steps.length ? "page" : undefined}
              >
                {step}
              </a>
            </li>
          ))}
        </ol>
      )}
      {shown.map(({ path, prompts }) => (
        <a key={path} class="folder" href={pathTo(path)}>
          <Icon name="folder" />
          <bdi>{path.split("/").at(-1)}</bdi> <small class="muted">{prompts.toLocaleString("en")}</small>
        </a>
      ))}
      {more}
    </nav>
  );
}
