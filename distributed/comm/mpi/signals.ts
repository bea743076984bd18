/** The words through which the threads of one MPI process deal with each other. */

const [LOCK, INTERRUPT, IN_FLIGHT, PARKED, ENDED, NEVER, FINALIZING, SIZE] = Array(8).keys();

/** One thread's view of them. The threads are the driver, the rank and the pump. */
export class Signals {
  readonly #words: Int32Array;

  /** Allocates the words, or takes the `buffer` of existing ones. */
  constructor(readonly buffer: SharedArrayBuffer = new SharedArrayBuffer(64)) {
    this.#words = new Int32Array(buffer);
  }

  /** The number of processes, once the rank has joined them. */
  get size(): number {
    return Atomics.load(this.#words, SIZE);
  }

  set size(value: number) {
    Atomics.store(this.#words, SIZE, value);
  }

  /** Takes the right to call MPI, if it is free. */
  tryLock(): boolean {
    return Atomics.compareExchange(this.#words, LOCK, 0, 1) === 0;
  }

  /** Takes the right to call MPI. The pump holds it seldom and briefly, so nobody is notified. */
  lock(): void {
    while (!this.tryLock()) Atomics.wait(this.#words, LOCK, 1, 0.01);
  }

  /** Gives up the right to call MPI. */
  unlock(): void {
    Atomics.store(this.#words, LOCK, 0);
  }

  /** Whether the driver wants the running order abandoned. */
  get interrupted(): boolean {
    return Atomics.load(this.#words, INTERRUPT) !== 0;
  }

  set interrupted(value: boolean) {
    Atomics.store(this.#words, INTERRUPT, value ? 1 : 0);
  }

  /** Whether the rank has transfers that may need MPI to be called. */
  get inFlight(): boolean {
    return Atomics.load(this.#words, IN_FLIGHT) !== 0;
  }

  set inFlight(value: boolean) {
    Atomics.store(this.#words, IN_FLIGHT, value ? 1 : 0);
    if (value && Atomics.exchange(this.#words, PARKED, 0) !== 0) {
      Atomics.notify(this.#words, PARKED);
    }
  }

  /** For the pump: sleeps until there are transfers, or until the end. */
  park(): void {
    Atomics.store(this.#words, PARKED, 1);
    if (!this.inFlight && !this.ended) Atomics.wait(this.#words, PARKED, 1);
  }

  /** Whether the process has begun to finalize MPI, after which it cannot abort the job. */
  get finalizing(): boolean {
    return Atomics.load(this.#words, FINALIZING) !== 0;
  }

  set finalizing(value: boolean) {
    Atomics.store(this.#words, FINALIZING, value ? 1 : 0);
  }

  /** Whether the process has left the job. */
  get ended(): boolean {
    return Atomics.load(this.#words, ENDED) !== 0;
  }

  /** Records that the process has left the job, and wakes the other threads. */
  end(): void {
    Atomics.store(this.#words, ENDED, 1);
    Atomics.notify(this.#words, ENDED);
    this.inFlight = true;
  }

  /** Blocks until `end` is called, or for `milliseconds` at most. Returns whether it was. */
  awaitEnd(milliseconds: number): boolean {
    return Atomics.wait(this.#words, ENDED, 0, milliseconds) !== "timed-out";
  }

  /** Sleeps. */
  nap(milliseconds: number): void {
    Atomics.wait(this.#words, NEVER, 0, milliseconds);
  }
}
