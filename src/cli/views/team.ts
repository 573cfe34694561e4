import { excerpt } from "../../base/text";
import type { TEAM } from "../../operations/catalog";
import { describeSending } from "../describe/agent";
import { colors, indent, lines } from "../output";
import { table } from "../table";
import type { Views } from "../verb";

export default {
  inbox: ({ items }) =>
    items
      .map(({ id, kind, sender, createdAt, text, reply }) =>
        lines(
          colors.dim(`${kind} ${id} from ${sender}, ${createdAt}`),
          indent(text.trimEnd()),
          kind === "question" && indent(reply === null ? `Answer with: mu reply ${id} <text>` : `Answered: ${reply}`),
        ),
      )
      .join("\n") || "No unread messages",
  ask: ({ answer }) => answer,
  reply: ({ recipient, changed, wasWaiting }) =>
    changed ? `Replied to ${recipient}${wasWaiting ? "" : ", as a message"}` : `${recipient} already has that reply`,
  lead: ({ agent, changed, message }) =>
    lines(
      `The lead is ${changed ? "" : "already "}running (${agent.cli}, ${agent.status}). Talk to it with: mu agent attach lead`,
      message && describeSending(message),
    ),
  "role list": ({ items }) =>
    table(items, {
      ROLE: "name",
      EDITS: "mayEdit",
      CLI: "cli",
      MODEL: "model",
      FILE: "path",
      ABOUT: ({ description }) => description && excerpt(description),
    }),
  "memory add": ({ memory, changed }) =>
    `${changed ? "Kept" : "Already kept"} as fact ${memory.id}${memory.keptFor === "project" ? ", for the project" : ""}`,
  "memory list": ({ items }) => table(items, { ID: "id", FROM: "author", FOR: "keptFor", FACT: "text" }) || "No facts",
  "memory remove": ({ memory }) => `Forgot fact ${memory.id}`,
} satisfies Views<typeof TEAM>;
