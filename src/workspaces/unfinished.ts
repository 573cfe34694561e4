import type { Context } from "../context/context";
import type { WorkspaceRow } from "./workspace";

/** Those that are being made or removed, in every workstream. */
export const unfinishedWorkspaces = ({ store }: Context): WorkspaceRow[] =>
  store.all("SELECT * FROM workspaces WHERE state != 'ready'");
