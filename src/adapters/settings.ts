export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Adds mu's settings to the user's. Lists are joined, and where both give a value the user's stays. */
export function mergeSettings(theirs: unknown, ours: unknown): unknown {
  if (Array.isArray(theirs) && Array.isArray(ours)) return [...theirs, ...ours];
  if (!isObject(theirs) || !isObject(ours)) return theirs ?? ours;
  return {
    ...theirs,
    ...Object.fromEntries(Object.entries(ours).map(([key, own]) => [key, mergeSettings(theirs[key], own)])),
  };
}
