import type { JSX } from "preact";
import type { Detail } from "../../server/page/shapes.js";
import { Icon } from "../parts/icon.js";
import { Await } from "../parts/states.js";
import { api } from "../state/api.js";
import { useLoad } from "../state/live.js";
import { PROMPT_TABS, type PromptTab, promptPath, useTitle } from "../state/router.js";
import { useCanWrite } from "../state/workspace.js";
import { Compare } from "./compare.js";
import { Deploy } from "./deploy/page.js";
import { LazyEditor } from "./edit/lazy.js";
import { LazyEvals } from "./evals/lazy.js";
import { History } from "./history.js";
import { PromptActions } from "./prompt/actions.js";
import { Live } from "./prompt/live.js";
import { NextStep } from "./prompt/next-step.js";
import { FileOnly } from "./prompt/unsaved.js";

const TABS: Record<PromptTab, { title: string; View: (props: { detail: Detail }) => JSX.Element }> = {
  history: { title: "History", View: History },
  compare: { title: "Compare", View: Compare },
  edit: { title: "Edit", View: LazyEditor },
  evals: { title: "Evals", View: LazyEvals },
  deploy: { title: "Deploy", View: Deploy },
};

export function PromptPage({ name, tab }: { name: string; tab: PromptTab }): JSX.Element {
  useTitle(`${name} · ${TABS[tab].title}`);
  const loaded = useLoad(name, () => api.detail(name));
  return <Await loaded={loaded}>{(detail) => <Tabbed detail={detail} tab={tab} />}</Await>;
}

function Tabbed({ detail, tab }: { detail: Detail; tab: PromptTab }): JSX.Element {
  const {
    name,
    versions: [latest],
    text,
    unsaved,
  } = detail;
  const canWrite = useCanWrite();
  // A prompt that was begun off the release branch has no version, but a text to go on editing.
  const tabs: readonly PromptTab[] = latest ? PROMPT_TABS : text === null ? [] : ["history", "edit"];
  const hasView = latest || (tab === "edit" && text !== null);
  const { View } = TABS[tab];
  return (
    <>
      <div class="page-head prompt-head">
        <h1>{name}</h1>
        {latest && <span class="badge number">{latest.version}</span>}
        {canWrite && text !== null && <PromptActions detail={detail} />}
        {latest && <Live detail={detail} />}
      </div>
      {tabs.length > 0 && (
        <nav class="tabs" aria-label="Views of this prompt">
          {tabs
            .filter((one) => canWrite || one !== "edit")
            .map((one) => (
              <a key={one} href={promptPath(name, one)} aria-current={one === tab ? "page" : undefined}>
                <Icon name={one} />
                {TABS[one].title}
              </a>
            ))}
        </nav>
      )}
      <NextStep detail={detail} tab={tab} />
      {hasView ? <View detail={detail} /> : <FileOnly unsaved={unsaved} />}
    </>
  );
}
