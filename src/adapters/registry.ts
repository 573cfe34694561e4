import type { Adapter } from "./adapter";
import { claude } from "./claude";
import { codex } from "./codex";
import { copilot } from "./copilot";
import { gemini } from "./gemini";
import { opencode } from "./opencode";
import { pi } from "./pi";
import { qwen } from "./qwen";

/** In the order in which PATH is searched for a default. */
export const ADAPTERS: Adapter[] = [claude, codex, gemini, copilot, pi, opencode, qwen];

export const adapterNamed = (key: string | null | undefined): Adapter | undefined =>
  ADAPTERS.find((adapter) => adapter.key === key);
