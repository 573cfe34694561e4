import type { Context } from "../context/context";
import type { WorkspaceRow } from "./workspace";

/** Those on one machine that are being made or removed, in every workstream. */
export const unfinishedWorkspaces = ({ store }: Context, host: string | null): WorkspaceRow[] =>
  store.all("SELECT * FROM workspaces WHERE state != 'ready' AND host IS ?", host);
