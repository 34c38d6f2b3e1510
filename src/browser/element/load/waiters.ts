/** Callers that wait for a condition, which is tested again each time they are woken. */
export class Waiters {
  readonly #waiting: (() => void)[] = [];

  async until(isMet: () => boolean): Promise<void> {
    while (!isMet()) await new Promise<void>((resolve) => this.#waiting.push(resolve));
  }

  wake(): void {
    for (const resolve of this.#waiting.splice(0)) resolve();
  }
}
