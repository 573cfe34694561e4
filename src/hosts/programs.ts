import { isOnPath } from "../base/shell";
import { type Errand, errand } from "./errand";

export const hasProgram: Errand<string, boolean> = errand("has program", ({ env }, name: string) =>
  isOnPath(name, env),
);
