import type { JSX } from "preact";
import type { Workspace } from "../../server/page/shapes.js";
import { Button } from "../parts/button.js";
import { Icon } from "../parts/icon.js";
import { Hint, Notice, Wording } from "../parts/states.js";
import { useCell } from "../state/cell.js";
import { token } from "../state/http.js";
import { connected } from "../state/live.js";
import { useRoute } from "../state/router.js";
import { isDark, switchTheme } from "../state/theme.js";
import { useWorkspace } from "../state/workspace.js";
import { SharingControls } from "./publish/controls.js";
import { Overtaken } from "./publish/notices.js";

const READ_ONLY = { token: "Read-only token", replica: "Read-only replica" };

const SECTIONS = [
  { view: "list", path: "/", label: "Prompts" },
  { view: "fragments", path: "/fragments", label: "Fragments" },
  { view: "tags", path: "/tags", label: "Tags" },
] as const;

export function Header({ workspace }: { workspace: Workspace | undefined }): JSX.Element {
  const { view } = useRoute();
  const current = SECTIONS.find((section) => section.view === view) ?? SECTIONS[0];
  const signOut = (): void => {
    token.set(null);
    // Nothing that the token gave stays in memory.
    location.reload();
  };
  return (
    <header class="top">
      <a class="brand" href="/">
        <img src="/ui/assets/icon.svg" alt="" width="22" height="22" />
        <span>{workspace?.name ?? "Prompts"}</span>
      </a>
      <nav aria-label="Sections">
        {SECTIONS.map((section) => (
          <a key={section.path} href={section.path} aria-current={section === current ? "true" : undefined}>
            {section.label}
          </a>
        ))}
      </nav>
      <div class="top-state">
        {workspace?.readOnly && (
          <span class="badge">
            <Icon name="lock" />
            {READ_ONLY[workspace.readOnly]}
          </span>
        )}
        {workspace?.sharing && <SharingControls sharing={workspace.sharing} />}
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

function ThemeButton(): JSX.Element {
  const [icon, other] = useCell(isDark) ? (["sun", "light"] as const) : (["moon", "dark"] as const);
  return <Button look="quiet" icon={icon} label={`Use the ${other} theme`} onClick={switchTheme} />;
}

/** What holds for every view. */
export function Banners(): JSX.Element {
  const { branch, releaseBranch, releases, remarks, sharing } = useWorkspace();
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
          An edit that is saved here gets its version once this branch is merged into{" "}
          <code>{releaseBranch}</code>.
        </Notice>
      )}
      {sharing && <Overtaken sharing={sharing} />}
      {remarks.map(({ message, hint }) => (
        <Notice key={message} tone="warn" title={<Wording text={message} />}>
          <Hint text={hint} />
        </Notice>
      ))}
    </div>
  );
}
