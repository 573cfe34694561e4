import { aboveInputBox, findInputBox } from "../adapters/input-box";
import { type AgentRow, agentDied, findLiveAgent, isIdle, reloadAgent } from "../agents/agent";
import { transcriptOf } from "../agents/conversation";
import { fetchRecords } from "../agents/host-records";
import { stepForDialog } from "../agents/keyboard";
import { type Observation, observeAgent } from "../agents/observe";
import { readAgent } from "../agents/terminal";
import { watchAgents } from "../agents/watch";
import { MusterError, step } from "../base/errors";
import { deadlineAfter, pollFor } from "../base/time";
import { localName, type Scope } from "../context/context";
import { isPending, type MessageRow, reloadMessage } from "../messages/message";
import { runningAgent } from "../messages/post";
import { isReceiptFor } from "../messages/recognise";
import { cleanText, sendMessage } from "../messages/send";
import { closeAgent } from "./close-agent";
import { spawnAgent } from "./spawn";

export interface AskOptions {
  spawn?: boolean;
  /** For the agent that `spawn` starts. */
  role?: string;
  model?: string;
  close?: boolean;
  timeout?: number;
}

/** The answer of a program that has neither hooks nor a transcript: whatever it printed after the question. */
async function printedAfter(scope: Scope, agent: AgentRow, question: string): Promise<string> {
  const { screen } = await observeAgent(scope, agent);
  const all = (await readAgent(scope, agent.name, 0)).scrollback.split("\n");
  const lines = screen && findInputBox(screen) ? aboveInputBox(all) : all;
  const echo = question.trimEnd().split("\n").at(-1) ?? "";
  const printed = lines.slice(lines.findLastIndex((line) => line === echo || line.endsWith(` ${echo}`)) + 1);
  return (printed.at(-1) === agent.promptLine ? printed.slice(0, -1) : printed).join("\n").trim();
}

async function answerTo(scope: Scope, agent: AgentRow, message: MessageRow): Promise<string> {
  const hasTranscript = agent.sessionId !== null || agent.transcript !== null;
  // The screen can show that the turn is over a moment before the hook or the transcript has the answer.
  const outcome = await pollFor(
    async () => {
      const { answer, error } = reloadMessage(scope, message);
      const known = { answer: answer ?? undefined, error: error ?? reloadAgent(scope, agent).turnError ?? undefined };
      if ((known.answer ?? known.error) !== undefined) return known;
      await fetchRecords(scope, agent);
      const found = transcriptOf(scope, agent);
      if (!isReceiptFor(message.text, found?.lastPrompt)) return false;
      return (found?.answer ?? found?.error) !== undefined && { answer: found?.answer, error: found?.error?.message };
    },
    hasTranscript ? 2000 : 0,
  );
  if (outcome?.error || (hasTranscript && !outcome)) {
    throw new MusterError(
      "NoAnswerError",
      `${agent.name} ended its turn with ${outcome?.error ? `an error: ${outcome.error}` : "no answer"}`,
      [step("see what it shows", `mu agent read ${agent.name} -n 30`)],
    );
  }
  return outcome?.answer ?? printedAfter(scope, agent, message.text);
}

function stopAtDialog(observation: Observation): never {
  const { name } = observation.agent;
  throw new MusterError("StalledError", `${name} shows a dialog, and goes on with the question once that is answered`, [
    step("see what it shows", `mu agent read ${name} -n 30`),
    stepForDialog(observation),
  ]);
}

async function awaitAnswer(
  scope: Scope,
  agent: AgentRow,
  id: number,
  deadline: number,
  onDialog: (observation: Observation) => void,
): Promise<string> {
  const asked = { id } as MessageRow;
  const look = step("see what it shows", `mu agent read ${agent.name} -n 30`);
  for await (const [observation] of watchAgents(scope, [agent], deadline)) {
    if (!observation) continue;
    const message = reloadMessage(scope, asked);
    const { status, promptedAt } = observation.agent;
    if (message.state === "unconfirmed" || message.state === "cancelled")
      throw new MusterError("TimeoutError", `The question, message ${id}, is ${message.state}`, [look]);
    const isOver = !isPending(message) && isIdle(status) && promptedAt === reloadAgent(scope, agent).promptedAt;
    if (message.answeredAt !== null || isOver) return answerTo(scope, reloadAgent(scope, agent), message);
    if (status === "terminated") throw agentDied(agent.name);
    if (status === "needs_permission") onDialog(observation);
  }
  throw new MusterError("TimeoutError", `${agent.name} has not answered message ${id} yet`, [
    step("wait on", `mu agent wait ${agent.name}`),
    look,
  ]);
}

/** Sends a prompt, and gives the final answer of the turn that it starts. The wait goes on if `onDialog` returns. */
export async function askAgent(
  scope: Scope,
  reference: string,
  text: string,
  { spawn, role, model, close, timeout = 600 }: AskOptions,
  onDialog: (observation: Observation) => void = stopAtDialog,
): Promise<{ answer: string }> {
  const name = localName(scope, reference);
  const deadline = deadlineAfter(timeout);
  cleanText(text);
  if ((role || model) && !spawn)
    throw new MusterError("UsageError", "--role and --model are for an agent that --spawn starts", [
      step("change a running agent's model", `mu agent restart ${name} --model <model>`),
    ]);
  if (spawn && !runningAgent(scope, name)) await spawnAgent(scope, name, { role, model });
  else if (role || model) scope.warn(`${name} is running already, and keeps its role and model`);
  const { id } = await sendMessage(scope, name, text);
  const answer = await awaitAnswer(scope, findLiveAgent(scope, name), id, deadline, onDialog);
  if (close) await closeAgent(scope, name, {});
  return { answer };
}
