/** So many statements at once keep a server busy. */
const AT_ONCE = 3;
const PATIENCE_MS = 60;

/**
 * Keeps a pool's quick work on a few connections, since each one that is used plans every statement
 * and holds some 10 MB for that. Whoever has waited a moment passes anyway, so slow work blocks nobody.
 */
export class Turnstile {
  #inside = 0;
  readonly #waiting = new Set<() => void>();

  async pass<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#inside < AT_ONCE) this.#inside += 1;
    else await this.#wait();
    try {
      return await work();
    } finally {
      this.#inside -= 1;
      const [next] = this.#waiting;
      if (this.#inside < AT_ONCE) next?.();
    }
  }

  #wait(): Promise<void> {
    return new Promise((resolve) => {
      const enter = (): void => {
        clearTimeout(timer);
        this.#waiting.delete(enter);
        this.#inside += 1;
        resolve();
      };
      const timer = setTimeout(enter, PATIENCE_MS);
      this.#waiting.add(enter);
    });
  }
}
