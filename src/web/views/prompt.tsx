import type { JSX } from "preact";
import type { Detail } from "../../server/page/shapes.js";
import { api } from "../api.js";
import { useLoad } from "../live.js";
import { Icon } from "../parts/icon.js";
import { Await } from "../parts/states.js";
import { PROMPT_TABS, type PromptTab, promptPath, useTitle } from "../router.js";
import { useCanWrite } from "../workspace.js";
import { Compare } from "./compare.js";
import { Deploy } from "./deploy/page.js";
import { LazyEditor } from "./edit/lazy.js";
import { History } from "./history.js";
import { FileOnly, UnsavedNotice } from "./unsaved.js";

const TABS: Record<PromptTab, { title: string; View: (props: { detail: Detail }) => JSX.Element }> = {
  history: { title: "History", View: History },
  compare: { title: "Compare", View: Compare },
  edit: { title: "Edit", View: LazyEditor },
  deploy: { title: "Deploy", View: Deploy },
};

export function PromptPage({ name, tab }: { name: string; tab: PromptTab }): JSX.Element {
  const { title, View } = TABS[tab];
  useTitle(`${name} · ${title}`);
  const loaded = useLoad(name, () => api.detail(name));
  return (
    <Await loaded={loaded}>
      {(detail) => (
        <>
          <div class="page-head">
            <h1>{detail.name}</h1>
            {detail.versions[0] && <span class="badge number">{detail.versions[0].version}</span>}
          </div>
          {detail.versions.length > 0 && <Tabs name={detail.name} current={tab} />}
          {detail.unsaved && <UnsavedNotice unsaved={detail.unsaved} />}
          {detail.versions.length > 0 ? <View detail={detail} /> : <FileOnly unsaved={detail.unsaved} />}
        </>
      )}
    </Await>
  );
}

function Tabs({ name, current }: { name: string; current: PromptTab }): JSX.Element {
  const canWrite = useCanWrite();
  return (
    <nav class="tabs" aria-label="Views of this prompt">
      {PROMPT_TABS.filter((tab) => canWrite || tab !== "edit").map((tab) => (
        <a key={tab} href={promptPath(name, tab)} aria-current={tab === current ? "page" : undefined}>
          <Icon name={tab} />
          {TABS[tab].title}
        </a>
      ))}
    </nav>
  );
}
