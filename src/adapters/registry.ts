import type { Adapter } from "./adapter";
import { pi } from "./pi";

/** In the order in which PATH is searched for a default. */
export const ADAPTERS: Adapter[] = [pi];

export const adapterNamed = (key: string | null | undefined): Adapter | undefined =>
  ADAPTERS.find((adapter) => adapter.key === key);
