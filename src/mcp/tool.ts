import type { ToolAnnotations } from "@modelcontextprotocol/sdk/types.js";
import { z } from "zod";
import { type Field, fieldsOf } from "../operations/inputs";
import type { Call } from "../operations/operate";
import type { Effect, Operation } from "../operations/operation";
import { perform } from "../operations/perform";

/** A client may go by these when it decides whether to ask first. */
export const HINTS: Record<Effect, ToolAnnotations> = {
  reads: { readOnlyHint: true, openWorldHint: false },
  adds: { readOnlyHint: false, destructiveHint: false, openWorldHint: false },
  destroys: { readOnlyHint: false, destructiveHint: true, openWorldHint: false },
  runs: { readOnlyHint: false, destructiveHint: true, openWorldHint: true },
};

const SCHEMAS: Record<Field["kind"], z.ZodType> = {
  flag: z.boolean(),
  text: z.string(),
  count: z.int().min(0),
  number: z.number().min(0),
  list: z.array(z.string()),
  assignments: z.record(z.string(), z.string()),
  plans: z.array(z.strictObject({ name: z.string(), text: z.string() })),
};

/** A tool's arguments. A string describes the operation's input of that name. A schema is for one that differs from it. */
type Arguments = Record<string, string | z.ZodType>;
type Schemas<Input, Given> = {
  [Key in keyof Given]: Given[Key] extends z.ZodType ? Given[Key] : z.ZodType<Input[Key & keyof Input]>;
};

export function schemasOf<Input, Given extends Arguments>(
  operation: Operation<Input>,
  given: Given,
): Schemas<Input, Given> {
  function schemaOf(name: string, description: string): z.ZodType {
    const field = fieldsOf(operation).get(name);
    if (!field) throw new Error(`A tool takes ${name}, which is no input of: ${operation.example}`);
    const word = field.choices && z.enum(field.choices);
    const value = word ? (field.kind === "list" ? z.array(word) : word) : SCHEMAS[field.kind];
    const schema = field.isRequired ? value : value.optional();
    return description ? schema.describe(description) : schema;
  }
  const entries = Object.entries(given).map(([name, each]) => [
    name,
    typeof each === "string" ? schemaOf(name, each) : each,
  ]);
  return Object.fromEntries(entries);
}

interface Definition<Given, Output> {
  description: string;
  input: Given;
  /** The fields that are promised. A result may have more. */
  output: Output;
}

/** A tool as the server sees it, with its own types erased. */
export interface Tool extends Definition<z.ZodRawShape, z.ZodRawShape> {
  effect: Effect;
  isForWorkers: boolean;
  run(call: Call, input: object): Promise<object>;
}

type Promised<Output extends z.ZodRawShape> = NoInfer<z.output<z.ZodObject<Output>>>;

/** A tool whose arguments or result are not quite those of its operation. */
export function adaptedTool<Input, Given extends Arguments, Output extends z.ZodRawShape>(
  operation: Operation<Input>,
  definition: Definition<Given, Output> & {
    effect?: Effect;
    run(call: Call, input: { [Key in keyof Given]: z.output<Schemas<Input, Given>[Key]> }): Promise<Promised<Output>>;
  },
): Tool {
  const takesShell = Object.keys(definition.input).some((name) => fieldsOf(operation).get(name)?.isShell);
  const effect = takesShell ? "runs" : operation.effect;
  const isForWorkers = operation.forWorkers !== undefined;
  return { effect, isForWorkers, ...definition, input: schemasOf(operation, definition.input) } as Tool;
}

/** A tool that takes some of its operation's input, and gives its result. */
export const tool = <Input, Output extends z.ZodRawShape>(
  operation: Operation<Input, Promised<Output>>,
  definition: Definition<NoInfer<{ [Key in keyof Input]?: string | z.ZodType<Input[Key]> }>, Output>,
): Tool =>
  adaptedTool(operation, {
    ...(definition as Definition<Arguments, Output>),
    run: (call, input) => perform(operation, call, input as Input),
  });
