/** A binary heap of indices whose keys can fall while they wait. */
export class IndexQueue {
  /** The number of indices that wait. */
  size = 0;
  /** The key of each index, which stays after it has left. */
  readonly keys: Float64Array;
  readonly #heap: Int32Array;
  /** One more than the place in the heap, or 0. */
  readonly #places: Int32Array;

  /** For indices below `bound`. */
  constructor(bound: number) {
    this.keys = new Float64Array(bound);
    this.#heap = new Int32Array(bound);
    this.#places = new Int32Array(bound);
  }

  /** Whether `index` waits. */
  has(index: number): boolean {
    return this.#places[index] > 0;
  }

  /** Adds `index`, or lowers its key. */
  offer(index: number, key: number): void {
    const heap = this.#heap, places = this.#places, { keys } = this;
    let at = places[index] > 0 ? places[index] - 1 : this.size++;
    keys[index] = key;
    for (let above; at > 0 && keys[heap[above = (at - 1) >> 1]] >= key; at = above) {
      places[heap[at] = heap[above]] = at + 1;
    }
    places[heap[at] = index] = at + 1;
  }

  /** Removes an index with the least key. */
  take(): number {
    const heap = this.#heap, places = this.#places, { keys } = this;
    const least = heap[0], size = --this.size, last = heap[size];
    let at = 0;
    for (let below; (below = 2 * at + 1) < size; at = below) {
      if (below + 1 < size && keys[heap[below + 1]] < keys[heap[below]]) below++;
      if (keys[heap[below]] > keys[last]) break;
      places[heap[at] = heap[below]] = at + 1;
    }
    places[heap[at] = last] = at + 1;
    places[least] = 0;
    return least;
  }

  /** Removes every index. */
  clear(): void {
    while (this.size > 0) this.#places[this.#heap[--this.size]] = 0;
  }
}
