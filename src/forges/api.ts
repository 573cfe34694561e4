import type { NextStep } from "../base/errors";
import { listAt, parseJson, textAt } from "../base/json";
import { excerpt } from "../base/text";
import { PassingFailure, Refusal } from "./failure";

export type Method = "GET" | "POST" | "PATCH";

export interface Reply {
  status: number;
  /** By their names in lower case. */
  headers: Record<string, string | undefined>;
  text: string;
}

export type Send = (method: Method, path: string, body?: object) => Promise<Reply>;

export const REQUEST_TIMEOUT_MS = 120_000;

/** GitHub asks for a minute where it names no time. */
const DEFAULT_WAIT_MS = 60_000;
const LONGEST_WAIT_MS = 3_600_000;

/** For how long a rate limit says to wait. It can come as a 429, as a 403, or from GraphQL as a 200. */
export function rateLimitOf({ status, headers, text }: Reply, now: number): number | undefined {
  const isUsedUp = headers["x-ratelimit-remaining"] === "0";
  const errors = status === 200 && text.includes("RATE_LIMIT") ? listAt(parseJson(text), "errors") : [];
  const isLimit =
    status === 429 ||
    (status === 403 && (isUsedUp || headers["retry-after"] !== undefined || /rate limit/i.test(text))) ||
    errors.some((error) => textAt(error, "type")?.startsWith("RATE_LIMIT"));
  if (!isLimit) return undefined;
  // The forge's clock is the one that its times are on.
  const theirNow = Date.parse(headers.date ?? "") || now;
  const waits = [
    Number(headers["retry-after"]) * 1000,
    isUsedUp ? Number(headers["x-ratelimit-reset"]) * 1000 - theirNow : Number.NaN,
  ];
  return Math.min(Math.max(waits.find(Number.isFinite) ?? DEFAULT_WAIT_MS, 1000), LONGEST_WAIT_MS);
}

function reasonIn(text: string): string {
  const data = parseJson(text);
  const reasons = [data, ...listAt(data, "errors")].flatMap((each) => textAt(each, "message") ?? []);
  return excerpt(reasons.join(": "), 300);
}

/** A forge's JSON API, whichever way the requests travel. */
export class Api {
  private readonly host: string;
  private readonly send: Send;
  private readonly logIn: NextStep;

  constructor(host: string, send: Send, logIn: NextStep) {
    this.host = host;
    this.send = send;
    this.logIn = logIn;
  }

  async request(method: Method, path: string, body?: object): Promise<Reply> {
    const reply = await this.send(method, path, body);
    const { status, text } = reply;
    const waitMs = rateLimitOf(reply, Date.now());
    if (waitMs !== undefined) throw new PassingFailure(`The rate limit of ${this.host} is used up`, waitMs);
    if (status < 300) return reply;
    const reason = reasonIn(text);
    const message = `${this.host} answered ${status} to ${method} ${path.split("?")[0]}${reason && `: ${reason}`}`;
    if (status >= 500 || status === 408 || status === 409) throw new PassingFailure(message);
    // A private repository is "not found" to a log-in that may not see it.
    throw new Refusal(status, message, [401, 403, 404].includes(status) ? [this.logIn] : []);
  }

  private parse({ text }: Reply): unknown {
    const data = parseJson(text);
    if (data === undefined) throw new PassingFailure(`${this.host} gave an answer that is not JSON`);
    return data;
  }

  async json(method: Method, path: string, body?: object): Promise<unknown> {
    return this.parse(await this.request(method, path, body));
  }

  /** Every page of a list, which is at `field` where the answer wraps it. `path` has a query already. */
  async list(path: string, field?: string): Promise<unknown[]> {
    const items: unknown[] = [];
    for (let page = 1; ; page++) {
      const reply = await this.request("GET", `${path}&page=${page}`);
      const data = this.parse(reply);
      const some = field ? listAt(data, field) : listAt({ data }, "data");
      items.push(...some);
      // Some of Gitea's lists give only their length.
      const { link = "", "x-total-count": total } = reply.headers;
      if (some.length === 0 || !(link.includes('rel="next"') || items.length < Number(total))) return items;
    }
  }
}
