import type { JSX } from "preact";
import type { Detail } from "../../../server/page/shapes.js";
import { Await } from "../../parts/states.js";
import { useLoad } from "../../state/live.js";

export function LazyEvals({ detail }: { detail: Detail }): JSX.Element {
  const loaded = useLoad("evals", () => import("./page.js"));
  return <Await loaded={loaded}>{({ Evals }) => <Evals detail={detail} />}</Await>;
}
