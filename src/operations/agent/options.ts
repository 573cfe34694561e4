import { text } from "../options";

export const role = text("--role <role>", "full-access, read-only, or the name of an agent definition");
export const model = text("--model <model>", "the model for its CLI to use");
