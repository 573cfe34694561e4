import { formatDuration } from "../base/text";
import type { Site } from "../context/context";
import { brokenLine } from "./failures";

const PATIENCE_MS = 3000;

/** For a quick errand of someone who should not be kept waiting by a slow host, which then counts as out of reach. */
export async function withPatience<Result>(
  site: Site,
  host: string,
  work: (site: Site) => Promise<Result>,
): Promise<Result> {
  const timeUp = AbortSignal.timeout(PATIENCE_MS);
  try {
    return await work({
      ...site,
      patienceMs: PATIENCE_MS,
      signal: site.signal ? AbortSignal.any([site.signal, timeUp]) : timeUp,
    });
  } catch (error) {
    if (!timeUp.aborted || site.signal?.aborted) throw error;
    throw brokenLine(host, `no answer in ${formatDuration(PATIENCE_MS)}`);
  }
}
