/** Built as a file of its own, which Node loads in the usual way. The command is a cached script, which cannot import(). */
export const nativeImport = (url: string): Promise<unknown> => import(url);
