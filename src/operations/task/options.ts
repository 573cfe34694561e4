import { fileFor, list, text } from "../options";

export const blockedBy = list("-b, --blocked-by <ids>", "the tasks that must close before this one");

export const evidence = {
  evidence: text("--evidence <text>", "what shows it, kept as a note; - reads stdin"),
  file: fileFor("evidence", "the evidence"),
};
