import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Workspace } from "../../server/page/shapes.js";

export const WorkspaceContext = createContext<Workspace | undefined>(undefined);

export function useWorkspace(): Workspace {
  const workspace = useContext(WorkspaceContext);
  if (!workspace) throw new TypeError("a view is shown only once the workspace has loaded");
  return workspace;
}

export function useCanWrite(): boolean {
  return useWorkspace().readOnly === null;
}

export function useIsProtected(tag: string): boolean {
  return useWorkspace().tags.some((one) => one.name === tag && one.protected);
}
