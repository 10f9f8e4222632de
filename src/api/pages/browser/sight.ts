/** Knows which questions are in the window, without measuring the others. */
export class Sight {
  readonly #inSight = new Set<Element>();
  readonly #observer = new IntersectionObserver((changes) => {
    for (const { target, isIntersecting } of changes) {
      if (isIntersecting) this.#inSight.add(target);
      else this.#inSight.delete(target);
    }
  });
  #lastUsed: Element | undefined;

  get ids(): string[] {
    return [...this.#inSight].map((card) => card.getAttribute('data-question') ?? '');
  }

  watch(card: HTMLElement): void {
    this.#observer.observe(card);
    card.addEventListener('focusin', () => (this.#lastUsed = card));
  }

  /** The question that last had the focus, if it is in sight, and else the one that fills most of the window. */
  inFront(): string | undefined {
    const card =
      this.#lastUsed && heightInSight(this.#lastUsed) > 0
        ? this.#lastUsed
        : [...this.#inSight].sort((a, b) => heightInSight(b) - heightInSight(a))[0];
    return card?.getAttribute('data-question') ?? undefined;
  }
}

function heightInSight(card: Element): number {
  const { top, bottom } = card.getBoundingClientRect();
  return Math.min(bottom, innerHeight) - Math.max(top, 0);
}
