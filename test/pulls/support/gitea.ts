import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { execa } from "execa";
import { vi } from "vitest";
import { Front } from "./front";

const PASSWORD = "not-a-secret";
const PATIENCE = { timeout: 120_000, interval: 100 };

const settingsFor = (folder) => `
I_AM_BEING_UNSAFE_RUNNING_AS_ROOT = true
WORK_PATH = ${folder}
[server]
PROTOCOL = http+unix
HTTP_ADDR = ${folder}/socket
ROOT_URL = http://localhost/
PUBLIC_URL_DETECTION = auto
OFFLINE_MODE = true
DISABLE_SSH = true
[database]
DB_TYPE = sqlite3
PATH = ${folder}/gitea.db
SQLITE_JOURNAL_MODE = WAL
SQLITE_TIMEOUT = 120000
[security]
INSTALL_LOCK = true
PASSWORD_HASH_ALGO = pbkdf2$1$16
[api]
MAX_RESPONSE_ITEMS = 2
[cron.update_checker]
ENABLED = false
[indexer]
ISSUE_INDEXER_TYPE = db
[repository.signing]
SIGNING_KEY = none
[log]
LEVEL = Error
`;

/** One real Gitea for a file's tests. It listens only on a socket in its own folder, and gives two items a page. */
export class GiteaServer {
  folder = mkdtempSync("/tmp/mu-gitea-");
  count = 0;

  async start(program) {
    const { folder } = this;
    writeFileSync(join(folder, "app.ini"), settingsFor(folder));
    const options = { cwd: folder, env: { PATH: process.env.PATH, HOME: folder }, extendEnv: false, stdin: "ignore" };
    const gitea = (args, more) =>
      execa(program, ["--config", join(folder, "app.ini"), ...args], { ...options, ...more });
    await gitea(["migrate"]);
    const admin = ["--username=boss", `--password=${PASSWORD}`, "--email=boss@example.com", "--admin"];
    await gitea(["admin", "user", "create", ...admin, "--must-change-password=false"]);
    this.process = gitea(["web"], { reject: false });
    await vi.waitFor(() => this.api("boss", "GET", "version"), PATIENCE);
    for (const username of ["me", "mate", "stranger"]) {
      const user = { username, password: PASSWORD, email: `${username}@example.com`, must_change_password: false };
      await this.api("boss", "POST", "admin/users", user);
    }
    this.token = await this.tokenOf("me");
    // mu's user is no admin, and the stranger is one whom Gitea lists among those who can be assigned.
    await this.api("boss", "POST", "orgs", { username: "acme" });
    for (const [name, members] of Object.entries({ write: ["me", "mate"], read: ["stranger"] })) {
      const units_map = { "repo.code": name, "repo.pulls": name, "repo.issues": name };
      const team = { name, permission: name, includes_all_repositories: true, units_map };
      const { id } = await this.api("boss", "POST", "orgs/acme/teams", team);
      for (const member of members) await this.api("boss", "PUT", `teams/${id}/members/${member}`);
    }
  }

  async tokenOf(user) {
    const scopes = ["write:repository", "write:issue", "read:user", "read:organization"];
    return (await this.api(user, "POST", `users/${user}/tokens`, { name: "mu", scopes })).sha1;
  }

  send({ method, url, headers, body }) {
    return new Promise((resolve, reject) => {
      const options = { socketPath: join(this.folder, "socket"), method, path: url, headers, agent: false };
      const onReply = (reply) =>
        buffer(reply).then((body) => resolve({ status: reply.statusCode, headers: reply.headers, body }), reject);
      request(options, onReply).on("error", reject).end(body);
    });
  }

  async api(user, method, path, data) {
    const headers = { authorization: `Basic ${btoa(`${user}:${PASSWORD}`)}`, "content-type": "application/json" };
    const { status, body } = await this.send({ method, url: `/api/v1/${path}`, headers, body: JSON.stringify(data) });
    if (status >= 300) throw new Error(`${method} ${path}: ${status} ${body}`);
    return body.length > 0 ? JSON.parse(body) : undefined;
  }

  async stop() {
    this.process?.kill("SIGKILL");
    await this.process;
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 20 });
  }
}

/** A repository on that server, behind a port of its own on loopback, and what people do there. */
export class Gitea {
  constructor(server) {
    this.server = server;
    this.name = `shop${++server.count}`;
    this.repo = `acme/${this.name}`;
    this.front = new Front((each) => server.send(each));
  }

  async start(crew) {
    this.host = `127.0.0.1:${(await this.front.listen(0, "127.0.0.1")).port}`;
    this.token = this.server.token;
    await this.server.api("boss", "POST", "orgs/acme/repos", { name: this.name, default_branch: "main" });
    crew.env.GITEA_TOKEN = this.token;
  }

  urlOf(repo, user = "me") {
    return `http://${user}:${PASSWORD}@${this.host}/${repo}.git`;
  }

  as(user, method, path, data) {
    return this.server.api(user, method, `repos/${this.repo}${path}`, data);
  }

  /** Gitea takes note of a first push a moment after it. */
  async ready() {
    await vi.waitUntil(async () => !(await this.as("me", "GET", "")).empty, PATIENCE);
  }

  async fork() {
    return (await this.as("me", "POST", "/forks", {})).full_name;
  }

  async pulls() {
    const pulls = await this.as("me", "GET", "/pulls?state=all&sort=oldest");
    return pulls.map(({ title, body, draft, base }) => ({ title, body, isDraft: draft, base: base.ref }));
  }

  async check(commit, context, state, description = "") {
    await this.as("mate", "POST", `/statuses/${commit}`, { context, state, description });
  }

  /** Plays a runner of Gitea's Actions for one job, which fails with this log. */
  async failJob(log) {
    const call = async (method, data, runner) => {
      const keys = runner && { "x-runner-uuid": runner.uuid, "x-runner-token": runner.token };
      const headers = { "content-type": "application/json", ...keys };
      const url = `/api/actions/runner.v1.RunnerService/${method}`;
      const { status, body } = await this.server.send({ method: "POST", url, headers, body: JSON.stringify(data) });
      if (status !== 200) throw new Error(`${method}: ${body}`);
      return JSON.parse(body);
    };
    const { token } = await this.as("boss", "POST", "/actions/runners/registration-token");
    const { runner } = await call("Register", { name: "runner", token, labels: ["linux"] });
    const { id } = await vi.waitUntil(async () => (await call("FetchTask", {}, runner)).task, PATIENCE);
    const time = new Date().toISOString();
    await call("UpdateLog", { taskId: id, rows: log.map((content) => ({ time, content })), noMore: true }, runner);
    await call("UpdateTask", { state: { id, result: "RESULT_FAILURE", stoppedAt: time } }, runner);
  }

  async review(user, verdict, body, onLines = []) {
    const comments = onLines.map(({ path, line, text }) => ({ path, new_position: line, body: text }));
    const event = { changes: "REQUEST_CHANGES", none: "COMMENT" }[verdict];
    await this.as(user, "POST", "/pulls/1/reviews", { event, body, comments });
  }

  async comment(user, body) {
    await this.as(user, "POST", "/issues/1/comments", { body });
  }

  async answers() {
    return (await this.as("me", "GET", "/issues/1/comments"))
      .filter(({ user }) => user.login === "me")
      .map(({ body }) => body);
  }

  async edit(fields) {
    await this.as("boss", "PATCH", "/pulls/1", fields);
  }

  /** Gitea refuses until it has worked out that it can. */
  async merge() {
    await vi.waitFor(() => this.as("mate", "POST", "/pulls/1/merge", { Do: "squash" }), { ...PATIENCE, interval: 500 });
  }
}
