import type { JSX } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { Await, Empty, FailureNotice } from "./parts/states.js";
import { Toast } from "./parts/toast.js";
import { api } from "./state/api.js";
import { useCell } from "./state/cell.js";
import { Failure, needsToken } from "./state/http.js";
import { useLoad } from "./state/live.js";
import { useRoute } from "./state/router.js";
import { WorkspaceContext } from "./state/workspace.js";
import { TagsPage } from "./views/deploy/tags-page.js";
import { LazyEditor } from "./views/edit/lazy.js";
import { LazyFragments } from "./views/fragments/lazy.js";
import { Banners, Header } from "./views/header.js";
import { PromptList } from "./views/list/page.js";
import { PromptPage } from "./views/prompt.js";
import { SignIn } from "./views/sign-in.js";

export function App(): JSX.Element {
  return useCell(needsToken) ? <SignIn /> : <Shell />;
}

function Shell(): JSX.Element {
  const loaded = useLoad("workspace", api.workspace);
  return (
    <WorkspaceContext.Provider value={loaded.data}>
      <a class="skip" href="#main">
        Skip to the content
      </a>
      <Header workspace={loaded.data} />
      <main id="main" tabIndex={-1}>
        <Await loaded={loaded}>
          {() => (
            <>
              <Banners />
              <Guarded />
            </>
          )}
        </Await>
      </main>
      <Toast />
    </WorkspaceContext.Provider>
  );
}

function Guarded(): JSX.Element {
  const [error] = useErrorBoundary();
  if (!error) return <View />;
  return <FailureNotice failure={new Failure(Failure.from(error).message, "reload the page to go on")} />;
}

function View(): JSX.Element {
  const route = useRoute();
  switch (route.view) {
    case "list":
      return <PromptList />;
    case "new":
      return <LazyEditor />;
    case "fragments":
      return <LazyFragments name={route.name} />;
    case "tags":
      return <TagsPage tag={route.tag} />;
    case "prompt":
      return <PromptPage key={route.name} name={route.name} tab={route.tab} />;
    case "unknown":
      return (
        <Empty icon="search" title="There is no such page">
          <a href="/">See all prompts</a>
        </Empty>
      );
  }
}
