import { closeSync, constants, fstatSync, ftruncateSync, openSync, watchFile, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { LogIn } from "../agents/cli-copy";
import { tryOr } from "../base/errors";
import { isObject, parseJson, readText } from "../base/json";
import { realPath } from "../base/paths";
import { readingWithin } from "../base/reading-within";

// A provider may accept each refresh token only once. A renewal in the sandbox would then log the user out, and one
// outside would log the agent out, unless each is carried to the other side.

const LOOK_EVERY_MS = 500;

/** No command and no address fits this. Some CLIs run a key that starts with `!`, or read one that names a variable. */
const TOKEN = /^(?![A-Z_\d]+$)\w[\w.~+/=:;-]*$/;

const isToken = (value: unknown): boolean => typeof value === "string" && TOKEN.test(value) && !value.includes("://");

/** The user's log-in with the tokens and times that have changed in the copy. It takes no other change. */
export function withRenewals(users: unknown, copy: unknown, key = ""): unknown {
  if (isObject(users) && isObject(copy))
    return Object.fromEntries(
      Object.entries(users).map(([name, value]) => [name, withRenewals(value, copy[name], name)]),
    );
  if (!/token|access|refresh|expir/i.test(key)) return users;
  const isRenewal = typeof users === "number" ? typeof copy === "number" : isToken(users) && isToken(copy);
  return isRenewal ? copy : users;
}

const readCopy = ({ copy }: LogIn): string | undefined => readingWithin([dirname(copy)], () => readText(copy));

/** The agent may have put a link in the file's place, or in its folder's. */
function writeCopy({ copy }: LogIn, text: string): void {
  if (realPath(copy) !== copy) return;
  const descriptor = openSync(copy, constants.O_WRONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    const isSameFile = process.platform !== "linux" || realPath(`/proc/self/fd/${descriptor}`) === copy;
    if (!isSameFile || !fstatSync(descriptor).isFile()) return;
    ftruncateSync(descriptor);
    writeFileSync(descriptor, text);
  } finally {
    closeSync(descriptor);
  }
}

/** Gives a function that carries over what has changed since it was last called. The user's side wins. */
export function logInCarrier(logIn: LogIn): () => void {
  let shared = readCopy(logIn);
  return () => {
    const text = readText(logIn.users);
    const users = parseJson(text ?? "");
    // It may be half written.
    if (text === undefined || users === undefined) return;
    if (text !== shared) {
      writeCopy(logIn, text);
      shared = text;
      return;
    }
    const renewed = withRenewals(users, parseJson(readCopy(logIn) ?? ""));
    if (JSON.stringify(renewed) === JSON.stringify(users)) return;
    shared = JSON.stringify(renewed, null, 2);
    writeFileSync(logIn.users, shared);
  };
}

/** Keeps each log-in and its copy in step. Gives a function that does so once more, for the end. */
export function keepLogIns(logIns: LogIn[]): () => void {
  const carriers = logIns.map(logInCarrier);
  const carry = (): void => {
    for (const carrier of carriers) tryOr(carrier, undefined);
  };
  for (const { users, copy } of logIns)
    for (const path of [users, copy]) watchFile(path, { interval: LOOK_EVERY_MS }, carry);
  carry();
  return carry;
}
