/** Busy waiting that gives up on itself when it does not pay. */

/** Waking from a sleep takes tens of microseconds, so a wait of a few times that is spun out. */
const SPIN_MILLISECONDS = 0.25;
/** With this many waits between trials, a futile spin adds about one context switch to each. */
const LONGEST_PAUSE = 127;

/**
 * A spin can only succeed while the partner runs. One that shares the spinner's core, or waits for
 * another program's, makes spin after spin fail. So each failure in a row doubles the number of
 * waits that sleep at once, and one success ends the pause.
 */
export class Spinner {
  /** The waits that will not spin after the next failure, and those that will not spin now. */
  #pause = 0;
  #skips = 0;

  /** Polls `ready` for a moment, if that is likely to pay. Returns false if the caller must sleep. */
  spin(ready: () => boolean): boolean {
    // What is there already says nothing of whether the partner runs.
    if (ready()) return true;
    if (this.#skips > 0) {
      this.#skips--;
      return false;
    }
    let deadline: number | undefined;
    do {
      for (let turn = 0; turn < 64; turn++) {
        if (!ready()) continue;
        this.#pause = 0;
        return true;
      }
      deadline ??= performance.now() + SPIN_MILLISECONDS;
    } while (performance.now() < deadline);
    this.#skips = this.#pause;
    this.#pause = Math.min(2 * this.#pause + 1, LONGEST_PAUSE);
    return false;
  }
}
