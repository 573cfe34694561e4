import type { Scope } from "../context/context";
import type { Move } from "../vcs/backend";
import { overlapping } from "../vcs/git-edits";
import { type Tip, tipAt } from "../vcs/merge";
import { withoutHooks } from "../vcs/place";
import { blame, type OnRedTarget } from "./blame";
import { buildCandidate, type Candidate, type CandidateOptions, type Cargo } from "./candidate";
import { type Destination, tipOf } from "./destination";
import { Gate, Verdicts } from "./gate";
import { type Landing, withNoChange } from "./landing";

// A batch runs the gate at most once, and keeps no plan for a failure. The next batch is built from the same queue, meets
// the tree that is known to fail, and takes half of the work up to there. So the queue may change at any step.

/** What one run or one `mu land` keeps from batch to batch. */
export class LandingMemory {
  readonly verdicts = new Verdicts();
  /** What the last batch built, by the work and the commit under it. */
  built = new Map<string, Candidate | Landing>();
  /** For each submission that is held: its landing, and the subject of the gate on the target that it failed on. */
  readonly held = new Map<number, { landing: Landing; target: string }>();
}

export interface BatchOptions extends CandidateOptions {
  memory: LandingMemory;
  /** In a dry run: the commit that earlier work would have moved the target to. */
  after?: string;
  /** Gates all of the work at once, and blames none of it, as for work that may pass only together. */
  isAllOrNothing?: boolean;
}

export interface Departure {
  onRedTarget?: OnRedTarget;
  /** Called just before the target moves, and again if it then did not. It may throw to prevent the move. */
  onMove?(isMoving: boolean): void;
}

const namesOf = (members: Candidate[]): string[] => members.map(({ name }) => name);

/** Pieces of work, each on top of the one before, and the first on the target's tip. The caller holds the landing lock. */
export class Batch {
  members: Candidate[] = [];
  readonly gate: Gate | undefined;
  readonly target: Tip;
  /** By the setting, or since work that was written in a sandbox has been offered. */
  private isSandboxed = false;
  private readonly scope: Scope;
  private readonly to: Destination;
  private readonly options: BatchOptions;
  private readonly builtBefore: LandingMemory["built"];

  private constructor(scope: Scope, to: Destination, target: Tip, options: BatchOptions) {
    const command = options.gate ?? scope.workstream.gate;
    this.scope = scope;
    this.to = to;
    this.target = target;
    this.options = options;
    this.gate = command ? new Gate(scope, to, command, options.memory.verdicts) : undefined;
    this.builtBefore = options.memory.built;
    options.memory.built = new Map();
    if (scope.workstream.sandbox === "on") this.confine();
  }

  static async start(scope: Scope, to: Destination, options: BatchOptions): Promise<Batch> {
    const id = options.after ?? (await tipOf(to));
    const builtTips = [...options.memory.built.values()].flatMap((built) => ("tip" in built ? built.tip : []));
    return new Batch(scope, to, builtTips.find((tip) => tip.id === id) ?? (await tipAt(to.gitStore, id)), options);
  }

  private get tip(): Tip {
    return this.members.at(-1)?.tip ?? this.target;
  }

  private get isKnownToFail(): boolean {
    return this.gate?.verdictOn(this.tip)?.ok === false;
  }

  get isFull(): boolean {
    if (this.members.length === 0 || this.options.isAllOrNothing) return false;
    // On a red target most work fails, and halving would run the gate more often than taking each alone.
    const isTargetRed = this.gate?.verdictOn(this.target)?.ok === false;
    const goesAlone = this.options.dryRun || isTargetRed;
    return goesAlone || this.isKnownToFail || this.members.length >= this.scope.workstream.batch;
  }

  private async build(cargo: Cargo, onto: Tip): Promise<Candidate | Landing> {
    const key = [cargo.name, cargo.work.base, cargo.work.commit, onto.id].join(" ");
    const ahead = { target: this.target.id, commits: this.members.flatMap(({ commits }) => commits) };
    const options = { ...this.options, ahead };
    const built = this.builtBefore.get(key) ?? (await buildCandidate(this.scope, this.to, cargo, onto, options));
    this.options.memory.built.set(key, built);
    return built;
  }

  /**
   * Adds the work, or gives the outcome that keeps it out. Work that only the other members keep out gets neither, and
   * is left for the next batch, since they may yet fail.
   */
  async add(cargo: Cargo): Promise<Landing | undefined> {
    const built = await this.build(cargo, this.tip);
    if (cargo.isSandboxed) this.confine();
    if (!("outcome" in built)) this.members.push(built);
    else if (this.members.length === 0) return built;
    else if (built.outcome === "conflict") {
      const alone = await this.build(cargo, this.target);
      if ("outcome" in alone && alone.outcome === "conflict") return alone;
    }
    return undefined;
  }

  private confine(): void {
    this.isSandboxed = true;
    if (this.gate) this.gate.isSandboxed = true;
  }

  /** Drops the later half of a batch that is known to fail. */
  halveIfFailing(): void {
    if (!this.isKnownToFail) return;
    const kept = this.options.isAllOrNothing ? 0 : Math.max(1, Math.floor(this.members.length / 2));
    this.members = this.members.slice(0, kept);
  }

  /** The members whose files are in the way, or all of them for an obstacle that is no file of theirs. */
  private blockedBy({ files, why }: Exclude<Move, string>): Landing[] {
    const all = this.members.map((member) => ({
      ...withNoChange(member.name, "blocked", `Not landed, because ${why}`),
      files: this.members.length === 1 ? files : overlapping(files, member.files),
    }));
    const inTheWay = all.filter((landing) => landing.files.length > 0);
    return inTheWay.length > 0 ? inTheWay : all;
  }

  private async hasTargetMoved(): Promise<boolean> {
    return !this.options.dryRun && (await tipOf(this.to)) !== this.target.id;
  }

  /** Undefined once the gate has passed. A failure of several members is nobody's outcome yet. */
  private async passGate(scope: Scope, gate: Gate, { onRedTarget }: Departure): Promise<Landing[] | undefined> {
    const result = await gate.check(scope, this.tip, namesOf(this.members));
    if (result.ok) return undefined;
    const [candidate, ...others] = this.members;
    if (!candidate || others.length > 0 || this.options.isAllOrNothing || (await this.hasTargetMoved())) return [];
    const landing = await blame(scope, gate, { target: this.target, candidate, onRedTarget }, result);
    return landing && [landing];
  }

  /** Gates the members and moves the target. Gives the outcomes that are settled, which may be none. */
  async land(scope: Scope, departure: Departure): Promise<Landing[]> {
    const { gate, members, tip, options } = this;
    const { project, target, name } = this.to;
    const files = [...new Set(members.flatMap((member) => member.files))];
    const landed = members.map(
      ({ name, commits, files }): Landing => ({ name, outcome: "landed", commits, files, output: "" }),
    );
    // A person's own commit may have been under way, and have looked like an edit.
    const blocked = async (obstacle: Exclude<Move, string>): Promise<Landing[]> =>
      (await this.hasTargetMoved()) ? [] : this.blockedBy(obstacle);

    // A long gate is not worth running for work that could not land after it.
    if (gate || options.dryRun) {
      const from = options.after ? await tipOf(this.to) : this.target.id;
      const obstacle = await target.obstacle(project, name, from, tip.id, files);
      if (obstacle) return blocked(obstacle);
    }
    if (options.dryRun) return landed;
    const failure = gate && (await this.passGate(scope, gate, departure));
    if (failure) return failure;

    departure.onMove?.(true);
    // The work may bring a hook that would run in the user's checkout as it arrives there.
    const env = this.isSandboxed ? withoutHooks(project.env) : project.env;
    const move = await target.move({ ...project, env }, name, this.target.id, tip.id, files);
    if (move === "moved") return landed;
    departure.onMove?.(false);
    return move === "raced" ? [] : blocked(move);
  }
}
