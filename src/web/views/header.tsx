import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { Workspace } from "../../server/page/shapes.js";
import { count } from "../../wording.js";
import { useCell } from "../cell.js";
import { needsToken, token } from "../http.js";
import { connected } from "../live.js";
import { Button } from "../parts/button.js";
import { Dialog } from "../parts/dialog.js";
import { Icon } from "../parts/icon.js";
import { usePaged } from "../parts/paged.js";
import { Notice, Wording } from "../parts/states.js";
import { useRoute } from "../router.js";
import { useWorkspace } from "../workspace.js";

const THEME_KEY = "prompts:theme";
const READ_ONLY = { token: "Read-only token", replica: "Read-only replica" };

export function Header({ workspace }: { workspace: Workspace | undefined }): JSX.Element {
  const isTags = useRoute().view === "tags";
  const signOut = (): void => {
    token.set(null);
    needsToken.set(true);
  };
  return (
    <header class="top">
      <a class="brand" href="/">
        <img src="/ui/assets/icon.svg" alt="" width="22" height="22" />
        <span>{workspace?.name ?? "Prompts"}</span>
      </a>
      <nav aria-label="Sections">
        <a href="/" aria-current={isTags ? undefined : "true"}>
          Prompts
        </a>
        <a href="/tags" aria-current={isTags ? "true" : undefined}>
          Tags
        </a>
      </nav>
      <div class="top-state">
        {workspace?.readOnly && (
          <span class="badge">
            <Icon name="lock" />
            {READ_ONLY[workspace.readOnly]}
          </span>
        )}
        {workspace && <Unpushed work={workspace.unpushed} />}
        {workspace?.branch && (
          <span class="branch" title="The branch that is checked out">
            <Icon name="branch" />
            <span>{workspace.branch}</span>
          </span>
        )}
        {workspace?.token && (
          <Button look="quiet" onClick={signOut}>
            Sign out {workspace.token}
          </Button>
        )}
      </div>
      <ThemeButton />
    </header>
  );
}

function Unpushed({ work }: { work: readonly string[] }): JSX.Element | null {
  const [open, setOpen] = useState(false);
  const [shown, more] = usePaged(work, { step: 50 });
  if (work.length === 0) return null;
  return (
    <>
      <button type="button" class="badge warn" onClick={() => setOpen(true)}>
        <Icon name="up" />
        {count(work.length, "change")} not pushed
      </button>
      {open && (
        <Dialog title="Not pushed yet" onClose={() => setOpen(false)}>
          <p>
            These changes are in this clone alone. Teammates and servers get them after{" "}
            <code>prompts push</code>.
          </p>
          <ul class="card lines">
            {shown.map((line, at) => (
              <li key={at}>{line}</li>
            ))}
          </ul>
          {more}
        </Dialog>
      )}
    </>
  );
}

/** The page follows the system's theme until this asks for the other one. */
function ThemeButton(): JSX.Element {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const [chosen, setChosen] = useState(localStorage.getItem(THEME_KEY));
  useLayoutEffect(() => {
    document.documentElement.style.colorScheme = chosen ?? "";
    if (chosen) localStorage.setItem(THEME_KEY, chosen);
    else localStorage.removeItem(THEME_KEY);
  }, [chosen]);
  const other = (chosen ?? system) === "dark" ? "light" : "dark";
  return (
    <Button
      look="quiet"
      icon={other === "dark" ? "moon" : "sun"}
      label={`Use the ${other} theme`}
      onClick={() => setChosen(other === system ? null : other)}
    />
  );
}

/** What holds for every view. */
export function Banners(): JSX.Element {
  const { branch, releaseBranch, releases, remarks } = useWorkspace();
  const isConnected = useCell(connected);
  return (
    <div class="banners">
      {!isConnected && (
        <Notice tone="bad" title="The server does not answer">
          This is what it last said. The page catches up by itself once it is back.
        </Notice>
      )}
      {!releases && (
        <Notice tone="info" title={`${branch ?? "This checkout"} is not the release branch`}>
          A save here is a commit. It gets its version on <code>{releaseBranch}</code>, once it is merged.
        </Notice>
      )}
      {remarks.map(({ message, hint }) => (
        <Notice key={message} tone="warn" title={<Wording text={message} />}>
          {hint && <Wording text={hint} />}
        </Notice>
      ))}
    </div>
  );
}
