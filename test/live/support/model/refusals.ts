// How each provider says no. These follow public samples and the CLIs' own strings: no real provider was called.
import type { Protocol, Refusal } from "./protocol";

const ofAnthropic = (type: string, message: string) => ({ type: "error", error: { type, message } });

export const anthropicRefusals: Protocol["refusals"] = ({ at, after }) => ({
  limit: [
    429,
    ofAnthropic("rate_limit_error", "This request would exceed your account's rate limit. Please try again later."),
    // Claude Code reads the "unified" headers only with a subscription's log-in.
    {
      "anthropic-ratelimit-unified-status": "rejected",
      "anthropic-ratelimit-unified-reset": at,
      "anthropic-ratelimit-unified-representative-claim": "five_hour",
      "anthropic-ratelimit-unified-5h-status": "rejected",
      "anthropic-ratelimit-unified-5h-utilization": "1.0",
      "anthropic-ratelimit-unified-5h-reset": at,
      "anthropic-ratelimit-unified-overage-status": "rejected",
      "anthropic-ratelimit-unified-overage-disabled-reason": "org_level_disabled",
      "retry-after": after,
      "x-should-retry": "true",
    },
  ],
  quota: [400, ofAnthropic("invalid_request_error", "Your credit balance is too low to access the Anthropic API.")],
  auth: [401, ofAnthropic("authentication_error", "invalid x-api-key"), { "x-should-retry": "false" }],
  context: [400, ofAnthropic("invalid_request_error", "prompt is too long: 1050000 tokens > 1000000 maximum")],
});

const ofGoogle = (code: number, status: string, message: string, ...details: object[]): Refusal => [
  code,
  { error: { code, message, status, details } },
];
const detail = (type: string, fields: object) => ({ "@type": `type.googleapis.com/google.rpc.${type}`, ...fields });

export const geminiRefusals: Protocol["refusals"] = ({ after }) => ({
  limit: ofGoogle(
    429,
    "RESOURCE_EXHAUSTED",
    `You exceeded your current quota, please check your plan and billing details.\nPlease retry in ${after}s.`,
    detail("QuotaFailure", { violations: [{ quotaId: "GenerateRequestsPerDayPerProjectPerModel-FreeTier" }] }),
    detail("RetryInfo", { retryDelay: `${after}s` }),
  ),
  quota: ofGoogle(429, "RESOURCE_EXHAUSTED", "Your prepayment credits are depleted."),
  auth: ofGoogle(
    400,
    "INVALID_ARGUMENT",
    "API key not valid. Please pass a valid API key.",
    detail("ErrorInfo", { reason: "API_KEY_INVALID", domain: "googleapis.com" }),
  ),
  context: ofGoogle(
    400,
    "INVALID_ARGUMENT",
    "The input token count (1200000) exceeds the maximum number of tokens allowed (1048576).",
  ),
});

const ofOpenai = (status: number, type: string, code: string, message: string): Refusal => [
  status,
  { error: { message, type, param: null, code } },
];

export const openaiRefusals: Protocol["refusals"] = ({ at, after }) => ({
  // ChatGPT's answer to a subscriber.
  limit: [
    429,
    {
      error: {
        type: "usage_limit_reached",
        message: "The usage limit has been reached",
        plan_type: "plus",
        resets_at: at,
        resets_in_seconds: after,
      },
    },
    {
      "x-codex-primary-used-percent": 100,
      "x-codex-primary-window-minutes": 300,
      "x-codex-primary-reset-at": at,
      "x-codex-secondary-used-percent": 40,
      "x-codex-secondary-window-minutes": 10080,
      "x-codex-secondary-reset-at": at + 4 * 86400,
    },
  ],
  quota: ofOpenai(
    429,
    "insufficient_quota",
    "insufficient_quota",
    "You exceeded your current quota, please check your plan and billing details.",
  ),
  auth: ofOpenai(401, "invalid_request_error", "invalid_api_key", "Incorrect API key provided: dummy."),
  context: ofOpenai(
    400,
    "invalid_request_error",
    "context_length_exceeded",
    "Your input exceeds the context window of this model. Please adjust your input and try again.",
  ),
});
