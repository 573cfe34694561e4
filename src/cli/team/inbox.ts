import { readInbox } from "../../messages/inbox";
import { flag, timeout } from "../options";
import { colors, indent, lines } from "../output";
import { verb } from "../verb";

export default verb({
  usage: "inbox",
  summary: "Read your unread messages and questions",
  example: "mu inbox --wait",
  activity: "Waiting for a message",
  options: {
    all: flag("--all", "those that you have read too"),
    wait: flag("--wait", "if there is none, wait for the next"),
    timeout,
  },
  run: (scope, _, options) => readInbox(scope, options),
  print: ({ items }) =>
    items
      .map(({ id, kind, sender, createdAt, text, reply }) =>
        lines(
          colors.dim(`${kind} ${id} from ${sender}, ${createdAt}`),
          indent(text.trimEnd()),
          kind === "question" && indent(reply === null ? `Answer with: mu reply ${id} <text>` : `Answered: ${reply}`),
        ),
      )
      .join("\n") || "No unread messages",
});
