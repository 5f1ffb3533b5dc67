import type { JSX } from "preact";
import { Await } from "../../parts/states.js";
import { useLoad } from "../../state/live.js";

/** It brings CodeMirror with it. */
export function LazyFragments({ name }: { name: string | undefined }): JSX.Element {
  const loaded = useLoad("fragments page", () => import("./page.js"));
  return <Await loaded={loaded}>{({ FragmentsPage }) => <FragmentsPage name={name} />}</Await>;
}
