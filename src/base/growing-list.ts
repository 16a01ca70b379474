/** Holds a growing list of whole numbers, such as record numbers, at four bytes each. */
export class GrowingList {
  items: Uint32Array = new Uint32Array(1024);
  length = 0;

  push(item: number): void {
    if (this.length === this.items.length) {
      const larger = new Uint32Array(2 * this.length);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = item;
  }

  /** Gives the items that were pushed, as a view that shares the list's memory. */
  get filled(): Uint32Array {
    return this.items.subarray(0, this.length);
  }
}
