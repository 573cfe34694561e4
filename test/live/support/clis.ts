import { join } from "node:path";
import type pins from "./pins.json";
import type unadapted from "./unadapted.json";

export type CliKey = keyof typeof pins | keyof typeof unadapted;

interface Setup {
  /** By path from the home. An object is written as JSON. */
  files: Record<string, string | object>;
  env: Record<string, string>;
}

const each = (folders: string[], value: unknown) => Object.fromEntries(folders.map((folder) => [folder, value]));
/** For a CLI that does not extend a repository's trust to its worktrees, which are in the state folder beside it. */
const withWorktrees = (folders: string[]) => folders.flatMap((folder) => [folder, join(folder, "..", "state")]);

/** What points each CLI at the model, skips its onboarding and trusts some folders. Its flags are mu's business. */
export const SETUPS: Record<CliKey, (url: string, trusted: string[]) => Setup> = {
  claude: (url, trusted) => ({
    files: {
      ".claude.json": {
        hasCompletedOnboarding: true,
        hasSeenAutoDefaultNudge: true,
        customApiKeyResponses: { approved: ["dummy"], rejected: [] },
        projects: each(trusted, { hasTrustDialogAccepted: true }),
      },
      // Left alone, it decides by itself whether a command may run.
      ".claude/settings.json": { permissions: { defaultMode: "manual" } },
    },
    env: {
      ANTHROPIC_BASE_URL: url,
      ANTHROPIC_API_KEY: "dummy",
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
      DISABLE_AUTOUPDATER: "1",
    },
  }),

  codex: (url, trusted) => ({
    files: {
      ".codex/config.toml": `model = "scripted"
model_provider = "scripted"
check_for_update_on_startup = false

[model_providers.scripted]
name = "Scripted"
base_url = "${url}/v1"
wire_api = "responses"
env_key = "SCRIPTED_API_KEY"
request_max_retries = 0
stream_max_retries = 0

[analytics]
enabled = false

[feedback]
enabled = false

[features]
apps = false
plugins = false
${trusted.map((folder) => `\n[projects.${JSON.stringify(folder)}]\ntrust_level = "trusted"\n`).join("")}`,
    },
    env: { SCRIPTED_API_KEY: "dummy" },
  }),

  pi: (url) => ({
    files: {
      ".pi/agent/models.json": {
        providers: {
          local: {
            baseUrl: `${url}/v1`,
            api: "openai-completions",
            apiKey: "dummy",
            models: [{ id: "scripted" }, { id: "scripted-2" }],
          },
        },
      },
      ".pi/agent/settings.json": { defaultProvider: "local", defaultModel: "scripted", enableInstallTelemetry: false },
    },
    env: { PI_OFFLINE: "1", PI_SKIP_VERSION_CHECK: "1", PI_TELEMETRY: "0" },
  }),

  gemini: (url, trusted) => ({
    files: {
      ".gemini/settings.json": {
        security: { auth: { selectedType: "gemini-api-key" } },
        general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
        privacy: { usageStatisticsEnabled: false },
        telemetry: { enabled: false },
        // With no model named, it asks the server to route each prompt.
        model: { name: "gemini-2.5-pro" },
      },
      ".gemini/trustedFolders.json": each(withWorktrees(trusted), "TRUST_FOLDER"),
    },
    env: { GEMINI_API_KEY: "dummy", GOOGLE_GEMINI_BASE_URL: url },
  }),

  copilot: (url, trusted) => ({
    files: {
      ".copilot/config.json": { trustedFolders: withWorktrees(trusted) },
      ".copilot/settings.json": { banner: "never" },
    },
    env: {
      COPILOT_OFFLINE: "true",
      COPILOT_AUTO_UPDATE: "false",
      COPILOT_PROVIDER_TYPE: "anthropic",
      COPILOT_PROVIDER_BASE_URL: url,
      COPILOT_PROVIDER_API_KEY: "dummy",
      COPILOT_MODEL: "claude-sonnet-4.5",
    },
  }),

  opencode: (url) => ({
    files: {
      ".config/opencode/opencode.json": {
        model: "local/scripted",
        enabled_providers: ["local"],
        autoupdate: false,
        share: "disabled",
        // Left alone, it runs commands without asking.
        permission: { bash: "ask" },
        provider: {
          local: {
            npm: "@ai-sdk/openai-compatible",
            name: "Local",
            options: { baseURL: `${url}/v1`, apiKey: "dummy" },
            models: { scripted: { name: "Scripted" }, "scripted-2": { name: "Scripted 2" } },
          },
        },
      },
    },
    env: {
      OPENCODE_DISABLE_AUTOUPDATE: "1",
      OPENCODE_DISABLE_MODELS_FETCH: "1",
      OPENCODE_DISABLE_LSP_DOWNLOAD: "1",
      // With any plugin, start-up waits for an npm install, which this fails at once.
      npm_config_offline: "true",
    },
  }),

  qwen: (url, trusted) => ({
    files: {
      ".qwen/settings.json": {
        $version: 4,
        // Left alone, it trusts every folder.
        security: { auth: { selectedType: "openai" }, folderTrust: { enabled: true } },
        general: { enableAutoUpdate: false },
        privacy: { usageStatisticsEnabled: false },
        // Left alone, it has a subagent go through each turn for things to remember.
        memory: { enableManagedAutoMemory: false, enableManagedAutoDream: false, enableAutoSkill: false },
      },
      ".qwen/trustedFolders.json": each(withWorktrees(trusted), "TRUST_FOLDER"),
    },
    env: { OPENAI_API_KEY: "dummy", OPENAI_BASE_URL: `${url}/v1`, OPENAI_MODEL: "scripted" },
  }),

  cline: (url) => ({
    files: {
      ".cline/data/settings/providers.json": {
        version: 1,
        lastUsedProvider: "openai-compatible",
        providers: {
          "openai-compatible": {
            settings: { provider: "openai-compatible", apiKey: "dummy", model: "scripted", baseUrl: `${url}/v1` },
            updatedAt: new Date().toISOString(),
            tokenSource: "manual",
          },
        },
      },
    },
    env: { CLINE_NO_AUTO_UPDATE: "1", CLINE_DISABLE_CLINE_PASS_NOTICE: "1" },
  }),

  cn: (url) => ({
    files: {
      ".continue/config.yaml": {
        name: "Scripted",
        version: "1.0.0",
        schema: "v1",
        models: [{ name: "scripted", provider: "openai", model: "scripted", apiKey: "dummy", apiBase: `${url}/v1` }],
      },
    },
    env: {},
  }),
};
