import type { JSX } from "preact";
import { describePlacement } from "../../../core/version/placement.js";
import type { Detail } from "../../../server/page/shapes.js";
import { promptPath } from "../../state/router.js";

/** What applications get of this prompt under each tag. */
export function Live({ detail: { name, live } }: { detail: Detail }): JSX.Element {
  return (
    <section class="live" aria-label="What is live">
      <span class={live.length > 0 ? "live-mark on" : "live-mark"}>
        {live.length > 0 ? "Live" : "Not live under any tag"}
      </span>
      {live.map((place) => (
        <a key={place.tag} href={promptPath(name, "history", { version: place.version })}>
          {place.tag} <strong class="number">{describePlacement(place)}</strong>
        </a>
      ))}
    </section>
  );
}
