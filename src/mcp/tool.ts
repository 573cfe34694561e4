import type { ToolAnnotations } from "@modelcontextprotocol/sdk/types.js";
import type { z } from "zod";
import type { Scope } from "../context/context";
import { type Call, operate } from "../operations/operate";

/** What a tool does to the world, which a client may go by when it decides whether to ask first. */
export const HINTS = {
  reads: { readOnlyHint: true, openWorldHint: false },
  adds: { readOnlyHint: false, destructiveHint: false, openWorldHint: false },
  destroys: { readOnlyHint: false, destructiveHint: true, openWorldHint: false },
  /** It takes a shell line, or a prompt that can be one, and so can do whatever the user can. */
  runs: { readOnlyHint: false, destructiveHint: true, openWorldHint: true },
} satisfies Record<string, ToolAnnotations>;

interface Definition<Host, Input extends z.ZodRawShape, Output extends z.ZodRawShape> {
  description: string;
  effect: keyof typeof HINTS;
  input: Input;
  /** The fields that are promised. A result may have more. */
  output: Output;
  run(host: Host, input: z.output<z.ZodObject<Input>>): Promised<NoInfer<z.output<z.ZodObject<Output>>>>;
}

type Promised<Value> = Value | Promise<Value>;

/** A tool as the server sees it, with its own types erased. */
export interface Tool extends Omit<Definition<never, z.ZodRawShape, z.ZodRawShape>, "run"> {
  run(call: Call, input: object): Promised<object>;
}

/** A tool that finds or makes its workstream itself. */
export const bareTool = <Input extends z.ZodRawShape, Output extends z.ZodRawShape>(
  definition: Definition<Call, Input, Output>,
): Tool => definition as Tool;

export const tool = <Input extends z.ZodRawShape, Output extends z.ZodRawShape>(
  definition: Definition<Scope, Input, Output>,
): Tool =>
  bareTool({ ...definition, run: (call, input) => operate(call, async (scope) => definition.run(scope, input)) });
