/** Beside a workspace: the ignored files that it had before its agent started. */
export const givenListOf = ({ path }: { path: string }): string => `${path}.given`;
