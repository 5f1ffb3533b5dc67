import { useEffect } from "preact/hooks";
import { Cell, useCell } from "./cell.js";

export const PROMPT_TABS = ["history", "compare", "edit", "evals", "deploy"] as const;
export type PromptTab = (typeof PROMPT_TABS)[number];

/** The file on disk. No tag can have a capital letter, so none is mistaken for it. */
export const WORKING = "File";

export type Route =
  | { view: "list" | "new" | "unknown" }
  | { view: "tags"; tag: string | undefined }
  | { view: "fragments"; name: string | undefined }
  | { view: "prompt"; name: string; tab: PromptTab };

type Query = Record<string, string | undefined>;

const address = new Cell(new URL(location.href));

export function withQuery(path: string, query: Query): string {
  const given = Object.entries(query).filter((entry): entry is [string, string] => Boolean(entry[1]));
  return given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path;
}

export function promptPath(name: string, tab: PromptTab = "history", query: Query = {}): string {
  return withQuery(`/prompts/${encodeURIComponent(name)}/${tab}`, query);
}

export function tagPath(tag: string): string {
  return `/tags/${encodeURIComponent(tag)}`;
}

export function fragmentPath(name: string): string {
  return `/fragments/${encodeURIComponent(name)}`;
}

function routeOf(path: string): Route {
  const [section, name, rest = "history"] = segmentsOf(path) ?? ["unknown"];
  const tab = PROMPT_TABS.find((known) => known === rest);
  if (section === undefined) return { view: "list" };
  if (section === "new") return { view: "new" };
  if (section === "fragments") return { view: "fragments", name };
  if (section === "tags") return { view: "tags", tag: name };
  return section === "prompts" && name && tab ? { view: "prompt", name, tab } : { view: "unknown" };
}

function segmentsOf(path: string): string[] | undefined {
  try {
    return path.split("/").filter(Boolean).map(decodeURIComponent);
  } catch {
    return undefined;
  }
}

export function useRoute(): Route {
  return routeOf(useCell(address).pathname);
}

export function useQuery(): Query {
  return Object.fromEntries(useCell(address).searchParams);
}

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · Prompts`;
  }, [title]);
}

/** `replace` is for what the back button should not step through, such as each letter of a search. */
export function go(to: string, { replace = false } = {}): void {
  const url = new URL(to, location.href);
  const isNewView = url.pathname !== location.pathname;
  history[replace || url.href === location.href ? "replaceState" : "pushState"](null, "", url);
  address.set(url);
  if (!isNewView) return;
  scrollTo(0, 0);
  // The link that was followed may be gone, and the keyboard's place with it.
  requestAnimationFrame(() => {
    if (document.activeElement === document.body)
      document.querySelector("main")?.focus({ preventScroll: true });
  });
}

/** Makes every plain link within the page a change of view. */
export function followLinks(): void {
  addEventListener("popstate", () => address.set(new URL(location.href)));
  addEventListener("click", (event) => {
    const link = event.target instanceof Element ? event.target.closest("a") : null;
    const isPlain = !(event.metaKey || event.ctrlKey || event.shiftKey || event.altKey);
    if (!isPlain || !link?.getAttribute("href")?.startsWith("/")) return;
    event.preventDefault();
    go(link.href);
  });
}
