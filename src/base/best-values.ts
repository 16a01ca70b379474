/** Keeps the best few of the values that it is offered, in a heap with the worst of them on top. */
export class BestValues<T> {
  private readonly heap: T[] = [];

  /** `compare` is negative if its first value is the better one. */
  constructor(
    private readonly most: number,
    private readonly compare: (a: T, b: T) => number,
  ) {}

  /** A value must be better than this one to be kept. It is undefined while there is still room. */
  get worst(): T | undefined {
    return this.heap.length < this.most ? undefined : this.heap[0];
  }

  /** Keeps a value that is better than `worst`, which it replaces. */
  add(value: T): void {
    const { heap, compare } = this;
    if (heap.length < this.most) {
      // A list that is in order from the worst to the best is a heap.
      if (heap.push(value) === this.most) heap.sort((a, b) => compare(b, a));
      return;
    }
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && compare(heap[child + 1]!, heap[child]!) > 0) child++;
      if (compare(value, heap[child]!) >= 0) break;
      heap[at] = heap[child]!;
      at = child;
    }
    heap[at] = value;
  }
}
