import { BACKEND_KEYS } from "../../vcs/backend";
import { choice } from "../options";

export const backend = choice(
  "--backend <kind>",
  "the kind of working copy (default: the project's own)",
  BACKEND_KEYS,
);
