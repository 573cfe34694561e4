const lasts = new Map<string, Promise<unknown>>();

/** Within this process, does the work once all that was begun earlier under the same key has ended. */
export function inTurn<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
  const result = (lasts.get(key) ?? Promise.resolve()).then(work);
  const last = result
    .catch(() => {})
    .then(() => {
      if (lasts.get(key) === last) lasts.delete(key);
    });
  lasts.set(key, last);
  return result;
}
