import { isAbsolute, join } from "node:path";
import type { Environment } from "../base/shell";

// The usual places for keys and log-ins, and the sockets through which a program could act outside the sandbox.

const words = (text: string): string[] => text.trim().split(/\s+/);

const IN_HOME = [
  ...words(".ssh .gnupg .password-store .pki .1password .vault-token .netrc .pgpass .my.cnf .Xauthority"),
  ...words(".aws .azure .oci .kube .s3cfg .boto .fly .terraformrc .terraform.d/credentials.tfrc.json"),
  ...words(".docker .colima .lima .orbstack .rd"),
  ...words(".git-credentials .git-credential-cache .gitcookies"),
  ...words(".npmrc .yarnrc.yml .pypirc .gem/credentials .cargo/credentials .cargo/credentials.toml"),
  ...words(".m2/settings.xml .m2/settings-security.xml .gradle/gradle.properties .composer/auth.json"),
  ...words(".mozilla .thunderbird snap/firefox snap/chromium .var/app"),
  ...words(".bash_history .zsh_history"),
  ...words(".claude .claude.json .codex .gemini .qwen .copilot .pi .cline .continue .cursor"),
  ...words("Keychains Cookies Safari").map((name) => `Library/${name}`),
  ...["Google/Chrome", "Chromium", "Firefox", "BraveSoftware", "Microsoft Edge", "Arc"].map(
    (name) => `Library/Application Support/${name}`,
  ),
];

const IN_XDG_FOLDERS: [variable: string, usual: string, names: string[]][] = [
  [
    "XDG_CONFIG_HOME",
    ".config",
    [
      ...words("gh hub glab-cli tea git/credentials github-copilot op sops"),
      ...words("gcloud doctl rclone containers/auth.json composer/auth.json pypoetry/auth.toml"),
      ...words("google-chrome chromium BraveSoftware microsoft-edge vivaldi opera mozilla"),
    ],
  ],
  ["XDG_DATA_HOME", ".local/share", words("keyrings kwalletd gem/credentials uv/credentials opencode fish")],
  ["XDG_CACHE_HOME", ".cache", words("git/credential huggingface/token")],
];

/** Each of these moves one of the places above, or names a socket. */
const NAMES_A_PATH = words(`
  SSH_AUTH_SOCK GNUPGHOME PASSWORD_STORE_DIR XAUTHORITY XDG_RUNTIME_DIR NETRC KUBECONFIG DOCKER_CONFIG DOCKER_HOST
  CONTAINER_HOST DBUS_SESSION_BUS_ADDRESS AWS_SHARED_CREDENTIALS_FILE AWS_WEB_IDENTITY_TOKEN_FILE AZURE_CONFIG_DIR
  GOOGLE_APPLICATION_CREDENTIALS CLOUDSDK_CONFIG GH_CONFIG_DIR NPM_CONFIG_USERCONFIG npm_config_userconfig TMUX NVIM
  CLAUDE_CONFIG_DIR CODEX_HOME COPILOT_HOME QWEN_HOME PI_CODING_AGENT_DIR
`);

const LEADS_OUTSIDE = new RegExp(
  `^(${[
    ...NAMES_A_PATH,
    "SSH_(AGENT_PID|ASKPASS)|GPG_(AGENT_INFO|TTY)|GIT_ASKPASS|SUDO_ASKPASS|GNOME_KEYRING_.*|OP_SESSION_.*",
    "TMUX_(PANE|TMPDIR)|MU_(TMUX_SOCKET|STATE_DIR|DB_PATH)|DISPLAY|WAYLAND_DISPLAY|SWAYSOCK|I3SOCK|DBUS_.*",
    "VSCODE_(GIT_.*|IPC_HOOK.*)|KITTY_LISTEN_ON|WEZTERM_UNIX_SOCKET|DOCKER_(CONTEXT|CERT_PATH)",
    "(GH|GITHUB)(_ENTERPRISE)?_TOKEN|(GITLAB|GITEA|FORGEJO|NPM|NODE_AUTH|YARN_NPM_AUTH|VAULT|CLOUDFLARE_API)_TOKEN",
    "CARGO_REGISTR(Y|IES_.*)_TOKEN|TWINE_PASSWORD|UV_PUBLISH_(TOKEN|PASSWORD)|OP_SERVICE_ACCOUNT_TOKEN",
    "AWS_(ACCESS_KEY_ID|SECRET_ACCESS_KEY|SESSION_TOKEN)|(AZURE|ARM)_CLIENT_SECRET",
  ].join("|")})$`,
);

/** The paths in a value such as `unix:///run/docker.sock`, `unix:path=/run/bus,guid=1` or tmux's `/tmp/socket,12,0`. */
const pathsIn = (value = ""): string[] =>
  (value.replace(/^unix:(\/\/|path=)/, "").split(",")[0] ?? "").split(":").filter((path) => /^\/[^/]/.test(path));

export function secretPaths(env: Environment): string[] {
  const inHome = (name: string): string[] => (env.HOME ? [join(env.HOME, name)] : []);
  const inXdgFolders = IN_XDG_FOLDERS.flatMap(([variable, usual, names]) =>
    [...inHome(usual), env[variable] ?? ""].flatMap((folder) => names.map((name) => join(folder, name))),
  );
  const tmuxFolder = join(env.TMUX_TMPDIR || "/tmp", `tmux-${process.getuid?.()}`);
  const named = NAMES_A_PATH.flatMap((name) => pathsIn(env[name])).filter((path) => path !== env.HOME);
  return [...IN_HOME.flatMap(inHome), ...inXdgFolders, tmuxFolder, ...named].filter(isAbsolute);
}

/** The variables that hold a key or lead to one, each set to undefined. */
export const droppedVariables = (env: Environment): Environment =>
  Object.fromEntries(
    // A pane's own TMUX and TMUX_PANE are in no caller's environment.
    ["TMUX", "TMUX_PANE", ...Object.keys(env).filter((name) => LEADS_OUTSIDE.test(name))].map((name) => [
      name,
      undefined,
    ]),
  );
