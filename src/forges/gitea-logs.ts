import { listAt, numberAt, textAt } from "../base/json";
import type { Api, Send } from "./api";
import { unlessRefused } from "./failure";

const JOB = /\/actions\/runs\/\d+\/jobs\/\d+$/;

/** The link has the job's place in its run, and the API wants its id. Only a repository's owners may list the runs. */
async function findJob(api: Api, repo: string, commit: string, place: string): Promise<unknown> {
  const ask = (path: string): Promise<unknown> => unlessRefused(api.json("GET", `repos/${repo}/actions/${path}`));
  for (const run of listAt(await ask(`runs?head_sha=${commit}&limit=50`), "workflow_runs")) {
    const jobs = listAt(await ask(`runs/${numberAt(run, "id")}/jobs?limit=50`), "jobs");
    const job = jobs.find((each) => textAt(each, "html_url")?.endsWith(place));
    if (job) return job;
  }
  return undefined;
}

/** The log of the job of Actions that a status links to, or "". `browse` reads the site as a stranger would. */
export async function readJobLog(api: Api, browse: Send, repo: string, commit: string, link: string): Promise<string> {
  const [place] = JOB.exec(link) ?? [];
  if (!place) return "";
  const job = await findJob(api, repo, commit, place);
  const log =
    job !== undefined &&
    (await unlessRefused(api.request("GET", `repos/${repo}/actions/jobs/${numberAt(job, "id")}/logs`)));
  if (log) return log.text;
  const { status, headers, text } = await browse("GET", `${repo}${place}/logs`);
  // A site that wants a log-in answers with its page for that.
  return status === 200 && !headers["content-type"]?.includes("html") ? text : "";
}
