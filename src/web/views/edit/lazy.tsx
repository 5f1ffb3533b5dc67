import type { JSX } from "preact";
import type { Detail } from "../../../server/page/shapes.js";
import { Await, Empty } from "../../parts/states.js";
import { useLoad } from "../../state/live.js";
import { useCanWrite } from "../../state/workspace.js";

/** The editor brings CodeMirror, the YAML parser and the schema with it, which no other view needs. */
export function LazyEditor({ detail }: { detail?: Detail }): JSX.Element {
  const loaded = useLoad("editor", () => import("./editor.js"));
  if (!useCanWrite()) {
    return (
      <Empty icon="lock" title="This page is read-only">
        <p>Editing needs a write token, on a server that is not a replica.</p>
      </Empty>
    );
  }
  return <Await loaded={loaded}>{({ Editor }) => <Editor detail={detail} />}</Await>;
}
