import { interruptAgent, sendKeys } from "../../agents/keyboard";
import { answerForCrew } from "../../agents/share-trust";
import { operation } from "../operation";

export const agentApprove = operation("runs", {
  usage: "approve <name>",
  summary: "Give the narrowest yes to the dialog that an agent shows",
  example: "mu agent approve worker-1",
  run: (scope, { name }) => answerForCrew(scope, name, true),
});

export const agentDeny = operation("adds", {
  usage: "deny <name>",
  summary: "Say no to the dialog that an agent shows",
  example: "mu agent deny worker-1",
  run: (scope, { name }) => answerForCrew(scope, name, false),
});

export const agentInterrupt = operation("destroys", {
  usage: "interrupt <name>",
  summary: "Stop an agent's turn with its CLI's own key",
  example: "mu agent interrupt worker-1",
  run: (scope, { name }) => interruptAgent(scope, name),
});

export const agentKeys = operation("runs", {
  usage: "keys <name> <keys...>",
  summary: "Press keys, by tmux's names, for a menu that approve and deny do not know",
  example: "mu agent keys worker-1 Down Enter",
  run: (scope, { name, keys }) => sendKeys(scope, name, keys),
});
