/**
 * The worker that is this process's rank in an MPI job. That of rank 0 takes orders from the
 * driver, passes them on, and collects the outcomes.
 */

import { Letters } from "../../comm/mpi/letters.ts";
import type { Ledger } from "../../comm/mpi/packets.ts";
import { Signals } from "../../comm/mpi/signals.ts";
import { MpiTransport } from "../../comm/mpi/transport.ts";
import { World } from "../../comm/mpi/world.ts";
import { equip, Member, report, unsendable } from "./member.ts";
import { failure, type JobOrder, type Join, type Outcome, type Report } from "./protocol.ts";
import type { Port } from "./spawn.ts";
import { clean } from "./tally.ts";

/** Where a rank stands. Without an outcome, it waits for a packet and for nothing else. */
interface Standing {
  ledger: Ledger;
  outcome?: Outcome;
}

/** An order that every rank answers. */
type Work = Extract<JobOrder, { kind: "open" | "execute" }>;

/** From rank 0, after a failed order. */
interface Drain {
  kind: "drain";
  expected: number[];
}

/** Joins the job, and serves it until rank 0 leaves. */
export async function serveJob(
  { library, launch, signals }: Join,
  next: () => Promise<JobOrder>,
  driver: Port<Report>,
): Promise<void> {
  let world: World;
  try {
    world = new World(library, launch, new Signals(signals));
  } catch (error) {
    return report(driver, 0, failure(error));
  }
  const rank = world.index === 0 ? new Leader(world, next, driver) : new Follower(world, driver);
  report(driver, 0, { result: world.index, balance: 0 });
  while (await rank.serve());
  rank.transport.close();
  world.finalize();
  world.signals.end();
  driver.post({ kind: "event", name: "left", value: undefined });
}

abstract class JobRank {
  readonly transport: MpiTransport;
  protected readonly letters: Letters<JobOrder | Drain | Standing>;
  readonly #members = new Map<number, Member>();

  constructor(protected readonly world: World, protected readonly driver: Port<Report>) {
    this.transport = new MpiTransport(world, (ledger) => this.onStall(ledger));
    this.letters = new Letters(world);
  }

  /** Serves one order. Returns false when the job ends. */
  abstract serve(): Promise<boolean>;

  protected abstract onStall(ledger: Ledger): void;

  /** Follows an order that has no answer. Returns whether the job goes on. */
  protected dismiss(order: Exclude<JobOrder, Work>): boolean {
    if (order.kind === "close") this.#members.delete(order.grid);
    return order.kind === "close";
  }

  protected async obey(order: Work): Promise<Outcome> {
    const outcome = await this.#attempt(order).catch(failure);
    if ("error" in outcome) this.transport.fault();
    this.transport.rest();
    return outcome;
  }

  async #attempt(order: Work): Promise<Outcome> {
    if (order.kind === "execute") {
      const member = this.#members.get(order.grid)!;
      this.transport.heap = member.courier.heap;
      return await member.execute(order);
    }
    const equipment = equip(order.settings);
    this.#members.set(order.grid, new Member(equipment, this.transport, this.driver));
    const { kind: kernels, library: blas } = equipment.blas;
    return { result: { kernels, blas }, balance: 0 };
  }
}

class Follower extends JobRank {
  async serve(): Promise<boolean> {
    const { letters, transport, world } = this;
    const order = letters.await(0) as JobOrder | Drain;
    if (order.kind === "leave" || order.kind === "close") return this.dismiss(order);
    const { ledger } = transport;
    if (order.kind === "drain") {
      transport.drain(order.expected);
      letters.send([0], { ledger });
      return true;
    }
    const outcome = await this.obey(order);
    try {
      letters.send([0], { ledger, outcome });
    } catch (error) {
      letters.send([0], { ledger, outcome: unsendable(world.index, error) });
    }
    return true;
  }

  protected onStall(ledger: Ledger): void {
    this.letters.send([0], { ledger });
  }
}

class Leader extends JobRank {
  readonly #next: () => Promise<JobOrder>;
  readonly #others: number[];
  /** The last word of each rank in the running order. */
  #standings: (Standing | undefined)[] = [];

  constructor(world: World, next: () => Promise<JobOrder>, driver: Port<Report>) {
    super(world, driver);
    this.#next = next;
    this.#others = Array.from({ length: world.size - 1 }, (_, k) => k + 1);
  }

  async serve(): Promise<boolean> {
    const { letters, transport, world } = this;
    const order = await this.#next();
    letters.send(this.#others, order.kind === "execute" ? { ...order, payload: undefined } : order);
    if (order.kind === "leave" || order.kind === "close") return this.dismiss(order);
    const standings = this.#standings = Array(world.size).fill(undefined);
    this.#hear(0, { ledger: transport.ledger, outcome: await this.obey(order) });
    world.until(() => {
      if (world.signals.interrupted) transport.fault();
      return this.#readLetters();
    });
    const expected = (rank: number): number[] => standings.map(({ ledger }) => ledger.sent[rank]);
    if (!transport.faulted && clean(standings.map(({ outcome }) => outcome))) transport.flush();
    else {
      for (const rank of this.#others) {
        letters.send([rank], { kind: "drain", expected: expected(rank) });
      }
      transport.drain(expected(0));
      for (const rank of this.#others) letters.await(rank);
    }
    this.#standings = [];
    return true;
  }

  protected onStall(ledger: Ledger): void {
    this.#hear(0, { ledger: structuredClone(ledger) });
    this.#readLetters();
  }

  /** Returns whether every rank has its outcome. */
  #readLetters(): boolean {
    let finished = true;
    for (const rank of this.#others) {
      while (!this.#standings[rank]?.outcome) {
        const standing = this.letters.take(rank) as Standing | undefined;
        if (!standing) break;
        this.#hear(rank, standing);
      }
      finished &&= this.#standings[rank]?.outcome !== undefined;
    }
    return finished;
  }

  /**
   * Mattern's channel counting, from "Algorithms for distributed termination detection": if every
   * waiting rank has received all that was sent to it, none of them can have woken since it wrote.
   */
  #hear(rank: number, standing: Standing): void {
    const standings = this.#standings;
    standings[rank] = standing;
    if (standing.outcome) report(this.driver, rank, standing.outcome);
    if (!standings.every((one) => one !== undefined)) return;
    const waiting = standings.findIndex(({ outcome }) => !outcome);
    const stuck = standings.every(({ outcome, ledger: { received } }, to) =>
      outcome || received.every((count, from) => count === standings[from].ledger.sent[to])
    );
    if (waiting >= 0 && stuck) this.transport.declareDeadlock(waiting);
  }
}
