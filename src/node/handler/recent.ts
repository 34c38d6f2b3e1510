/** What has been used lately, up to a total weight. The least recently used goes first. */
export class Recent<T> {
  readonly #entries = new Map<string, T>();
  readonly #maxWeight: number;
  readonly #weigh: (value: T) => number;
  #weight = 0;

  constructor(maxWeight: number, weigh: (value: T) => number = () => 1) {
    this.#maxWeight = maxWeight;
    this.#weigh = weigh;
  }

  /** Nothing is kept if `make` gives undefined. */
  get<Made extends T | undefined>(key: string, make: () => Made): T | Made {
    const value = this.#entries.get(key) ?? make();
    this.delete(key);
    if (value === undefined) return value;
    this.#entries.set(key, value);
    this.#weight += this.#weigh(value);
    while (this.#weight > this.#maxWeight) this.delete(this.#entries.keys().next().value!);
    return value;
  }

  delete(key: string): void {
    const value = this.#entries.get(key);
    if (value !== undefined) this.#weight -= this.#weigh(value);
    this.#entries.delete(key);
  }
}
