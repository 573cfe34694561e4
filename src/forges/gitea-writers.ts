import { listAt, numberAt, textAt, valueAt } from "../base/json";
import type { Api } from "./api";
import { Refusal, unlessRefused } from "./failure";

const WRITES = ["write", "admin", "owner"];
const NOT_AN_ORGANISATION = 405;

const writesCode = (team: unknown): boolean => {
  const units = valueAt(team, "units_map") as Record<string, string> | null;
  return WRITES.includes(units?.["repo.code"] ?? textAt(team, "permission") ?? "");
};

/** Undefined when they are hidden from the caller. */
async function teamsOf(api: Api, repo: string): Promise<unknown[] | undefined> {
  try {
    return listAt({ teams: await api.json("GET", `repos/${repo}/teams`) }, "teams");
  } catch (error) {
    if (error instanceof Refusal) return error.status === NOT_AN_ORGANISATION ? [] : undefined;
    throw error;
  }
}

/** Those who can be assigned are the writers and, where a team may only read, its members too. Those need a second sign. */
async function inferWriters(api: Api, repo: string, logins: string[], official: Set<string>): Promise<string[]> {
  const users = listAt({ users: await unlessRefused(api.json("GET", `repos/${repo}/assignees`)) }, "users");
  const assignable = logins.filter((login) => users.some((user) => textAt(user, "login") === login));
  if (assignable.length === 0) return [];
  const teams = await teamsOf(api, repo);
  if (teams?.every(writesCode)) return assignable;
  const isInWritingTeam = async (login: string): Promise<boolean> => {
    for (const team of teams?.filter(writesCode) ?? [])
      if (await unlessRefused(api.json("GET", `teams/${numberAt(team, "id")}/members/${login}`))) return true;
    return false;
  };
  const writers: string[] = [];
  for (const login of assignable) if (official.has(login) || (await isInWritingTeam(login))) writers.push(login);
  return writers;
}

/**
 * Those of the users who may push. Gitea tells that outright only to a repository's admins.
 * `official` are those with a review that counts towards a merge.
 */
export async function findWriters(api: Api, repo: string, logins: string[], official: Set<string>): Promise<string[]> {
  const writers: string[] = [];
  const untold: string[] = [];
  for (const login of logins) {
    const path = `repos/${repo}/collaborators/${encodeURIComponent(login)}/permission`;
    const answer = await unlessRefused(api.json("GET", path));
    if (!answer) untold.push(login);
    else if (WRITES.includes(textAt(answer, "permission") ?? "")) writers.push(login);
  }
  return untold.length > 0 ? [...writers, ...(await inferWriters(api, repo, untold, official))] : writers;
}
