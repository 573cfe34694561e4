// Every operation, by the words that call it. Its code is loaded only when it runs.

export const WORKSTREAM = {
  "workstream init": async () => (await import("./workstream/settings")).workstreamInit,
  "workstream set": async () => (await import("./workstream/settings")).workstreamSet,
  "workstream list": async () => (await import("./workstream/settings")).workstreamList,
  "workstream export": async () => (await import("./workstream/export")).workstreamExport,
  "workstream import": async () => (await import("./workstream/export")).workstreamImport,
  "workstream destroy": async () => (await import("./workstream/destroy")).workstreamDestroy,
};

export const TASK = {
  "task add": async () => (await import("./task/edit")).taskAdd,
  "task import": async () => (await import("./task/import")).taskImport,
  "task update": async () => (await import("./task/edit")).taskUpdate,
  "task list": async () => (await import("./task/read")).taskList,
  "task next": async () => (await import("./task/read")).taskNext,
  "task show": async () => (await import("./task/read")).taskShow,
  "task owned-by": async () => (await import("./task/owned")).taskOwnedBy,
  "task tree": async () => (await import("./task/read")).taskGraph,
  "task note": async () => (await import("./task/notes")).taskNote,
  "task notes": async () => (await import("./task/notes")).taskNotes,
  "task claim": async () => (await import("./task/claim")).taskClaim,
  "task release": async () => (await import("./task/status")).taskRelease,
  "task open": async () => (await import("./task/status")).taskOpen,
  "task close": async () => (await import("./task/close")).taskClose,
  "task fail": async () => (await import("./task/status")).taskFail,
  "task reject": async () => (await import("./task/status")).taskReject,
  "task defer": async () => (await import("./task/status")).taskDefer,
  "task block": async () => (await import("./task/blockers")).taskBlock,
  "task unblock": async () => (await import("./task/blockers")).taskUnblock,
  "task reparent": async () => (await import("./task/blockers")).taskReparent,
  "task delete": async () => (await import("./task/delete")).taskDelete,
  "task plan": async () => (await import("./task/approval")).taskPlan,
  "task approve": async () => (await import("./task/approval")).taskApprove,
  "task revise": async () => (await import("./task/approval")).taskRevise,
  "task wait": async () => (await import("./task/wait")).taskWait,
  me: async () => (await import("./task/owned")).me,
  "me tasks": async () => (await import("./task/owned")).meTasks,
  "me next": async () => (await import("./task/read")).meNext,
};

export const AGENT = {
  "agent spawn": async () => (await import("./agent/spawn")).agentSpawn,
  "agent send": async () => (await import("./agent/messages")).agentSend,
  "agent broadcast": async () => (await import("./agent/messages")).agentBroadcast,
  "agent read": async () => (await import("./agent/read")).agentRead,
  "agent list": async () => (await import("./agent/read")).agentList,
  "agent show": async () => (await import("./agent/read")).agentShow,
  "agent wait": async () => (await import("./agent/finish")).agentWait,
  "agent ask": async () => (await import("./agent/spawn")).agentAsk,
  "agent outbox": async () => (await import("./agent/messages")).agentOutbox,
  "agent approve": async () => (await import("./agent/keyboard")).agentApprove,
  "agent deny": async () => (await import("./agent/keyboard")).agentDeny,
  "agent interrupt": async () => (await import("./agent/keyboard")).agentInterrupt,
  "agent keys": async () => (await import("./agent/keyboard")).agentKeys,
  "agent restart": async () => (await import("./agent/restart")).agentRestart,
};

export const AGENT_UPKEEP = {
  "agent free": async () => (await import("./agent/upkeep")).agentFree,
  "agent kick": async () => (await import("./agent/upkeep")).agentKick,
  "agent adopt": async () => (await import("./agent/upkeep")).agentAdopt,
  "agent close": async () => (await import("./agent/finish")).agentClose,
};

export const INTERNAL = {
  "agent drain": async () => (await import("./agent/messages")).agentDrain,
  "agent lookout": async () => (await import("./team/lead")).agentLookout,
};

export const WORK = {
  "workspace create": async () => (await import("./workspace/create")).workspaceCreate,
  "workspace list": async () => (await import("./workspace/read")).workspaceList,
  "workspace path": async () => (await import("./workspace/read")).workspacePath,
  "workspace commits": async () => (await import("./workspace/read")).workspaceCommitList,
  "workspace refresh": async () => (await import("./workspace/create")).workspaceRefresh,
  "workspace recreate": async () => (await import("./workspace/create")).workspaceRecreate,
  "workspace orphans": async () => (await import("./workspace/free")).workspaceOrphans,
  "workspace rescued": async () => (await import("./workspace/rescued")).workspaceRescued,
  "workspace restore": async () => (await import("./workspace/rescued")).workspaceRestore,
  "workspace free": async () => (await import("./workspace/free")).workspaceFree,

  diff: async () => (await import("./work/diff")).diff,
  conflicts: async () => (await import("./work/diff")).conflicts,
  land: async () => (await import("./work/land")).landWork,
  pr: async () => (await import("./work/pr")).pullRequest,
};

export const TEAM = {
  inbox: async () => (await import("./team/inbox")).inbox,
  ask: async () => (await import("./team/inbox")).ask,
  reply: async () => (await import("./team/inbox")).reply,
  lead: async () => (await import("./team/lead")).lead,
  "role list": async () => (await import("./team/roles")).roleList,
  "memory add": async () => (await import("./team/memory")).memoryAdd,
  "memory list": async () => (await import("./team/memory")).memoryList,
  "memory remove": async () => (await import("./team/memory")).memoryRemove,
};

export const WATCH = {
  stats: async () => (await import("./watch/stats")).stats,
  state: async () => (await import("./watch/state")).state,
  transcript: async () => (await import("./watch/transcript")).transcript,
  log: async () => (await import("./watch/log")).log,
};

export const REPORT = {
  report: async () => (await import("./watch/report")).report,
};

export const HISTORY = {
  undo: async () => (await import("./history/undo")).undoAction,
  search: async () => (await import("./history/search")).searchAll,
  sql: async () => (await import("./history/sql")).sql,
  doctor: async () => (await import("./history/doctor")).doctor,
  "snapshot create": async () => (await import("./history/snapshot")).snapshotCreate,
  "snapshot list": async () => (await import("./history/snapshot")).snapshotList,
  "snapshot show": async () => (await import("./history/snapshot")).snapshotShow,
  "snapshot restore": async () => (await import("./history/snapshot")).snapshotRestore,
  "snapshot prune": async () => (await import("./history/snapshot")).snapshotPrune,
  "archive create": async () => (await import("./history/archive")).archiveCreate,
  "archive add": async () => (await import("./workstream/destroy")).archiveAdd,
  "archive remove": async () => (await import("./history/archive")).archiveRemove,
  "archive show": async () => (await import("./history/archive")).archiveShow,
  "archive list": async () => (await import("./history/archive")).archiveList,
  "archive search": async () => (await import("./history/search")).archiveSearch,
  "archive restore": async () => (await import("./history/archive")).archiveRestore,
  "archive export": async () => (await import("./history/archive")).archiveExport,
  "archive delete": async () => (await import("./history/archive")).archiveDelete,
};

export const SKILL = {
  "skill install": async () => (await import("./crew/skill")).skillInstall,
};

export const CREW = {
  dispatch: async () => (await import("./crew/dispatch")).dispatchTask,
  plan: async () => (await import("./crew/plan")).planWork,
  run: async () => (await import("./crew/run")).runPlan,
  pause: async () => (await import("./crew/pause")).pause,
  resume: async () => (await import("./agent/restart")).resume,
};

/** What a program may call: all but mu's own jobs. */
export const OPERATIONS = {
  ...WORKSTREAM,
  ...TASK,
  ...AGENT,
  ...AGENT_UPKEEP,
  ...WORK,
  ...TEAM,
  ...WATCH,
  ...REPORT,
  ...HISTORY,
  ...SKILL,
  ...CREW,
};
