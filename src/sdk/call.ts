import { type MusterError, usageError } from "../base/errors";
import { isObject } from "../base/json";
import { didYouMean } from "../base/text";
import { OPERATIONS } from "../operations/catalog";
import { type Field, fieldsOf, type KeysWith } from "../operations/inputs";
import type { InputOf, Operation, ResultOf } from "../operations/operation";

export type OperationName = keyof typeof OPERATIONS;
type Defined<Name extends OperationName> = Awaited<ReturnType<(typeof OPERATIONS)[Name]>>;
type CommandOnly<Name extends OperationName> = KeysWith<NonNullable<Defined<Name>["options"]>, { isCommandOnly: true }>;

export type Input<Name extends OperationName> = Omit<InputOf<Defined<Name>>, CommandOnly<Name>>;
export type Result<Name extends OperationName> = ResultOf<Defined<Name>>;

export interface CallOptions {
  /** An aborted call rejects with an `InterruptedError`. */
  signal?: AbortSignal;
  /** As `-w`. Default: the handle's. */
  workstream?: string;
}

/** The input may be left out when nothing in it is required. */
export type Caller = <Name extends OperationName>(
  name: Name,
  ...rest: Partial<Input<Name>> extends Input<Name>
    ? [input?: Input<Name>, options?: CallOptions]
    : [input: Input<Name>, options?: CallOptions]
) => Promise<Result<Name>>;

export async function loadOperation(name: OperationName): Promise<Operation<object>> {
  if (!Object.hasOwn(OPERATIONS, name))
    throw usageError(`No operation ${name}${didYouMean(String(name), Object.keys(OPERATIONS))}`);
  return (await OPERATIONS[name]()) as Operation as Operation<object>;
}

const isText = (value: unknown): value is string => typeof value === "string";
const isPlanFile = (value: unknown): boolean => isObject(value) && isText(value.name) && isText(value.text);

const SHAPES: Record<Field["kind"], { wanted: string; fits(value: unknown): boolean }> = {
  flag: { wanted: "true or false", fits: (value) => typeof value === "boolean" },
  text: { wanted: "a string", fits: isText },
  count: { wanted: "a whole number, 0 or more", fits: (value) => Number.isSafeInteger(value) && Number(value) >= 0 },
  number: { wanted: "a number, 0 or more", fits: (value) => Number.isFinite(value) && Number(value) >= 0 },
  list: { wanted: "an array of strings", fits: (value) => Array.isArray(value) && value.every(isText) },
  assignments: {
    wanted: "an object of strings",
    fits: (value) => isObject(value) && Object.values(value).every(isText),
  },
  plans: { wanted: "an array of { name, text }", fits: (value) => Array.isArray(value) && value.every(isPlanFile) },
};

/** Refuses what the command's parser would, for a program that has no types to stop it. */
export function checkInput(name: string, operation: Operation, input: unknown): void {
  const problem = (message: string): MusterError => usageError(`${name}: ${message}`);
  if (!isObject(input)) throw problem("its input must be an object");
  const fields = fieldsOf(operation);
  const stray = Object.keys(input).find((key) => !fields.has(key));
  if (stray !== undefined) throw problem(`it takes no ${stray}${didYouMean(stray, [...fields.keys()])}`);
  for (const [key, { kind, choices, isRequired }] of fields) {
    const value = input[key];
    if (value === undefined && !isRequired) continue;
    if (!SHAPES[kind].fits(value)) throw problem(`${key} must be ${SHAPES[kind].wanted}`);
    if (choices && ![value].flat().every((each) => choices.includes(String(each))))
      throw problem(`${key} must be one of ${choices.join(", ")}`);
  }
}
