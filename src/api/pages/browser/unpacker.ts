import type { Sight } from './sight.ts';

const SLICE_MS = 20;

/**
 * A long paper's questions come as the text of a `noscript`, which a browser passes over quickly.
 * They are made into elements a few in each frame, those in sight first, so the page never stalls.
 */
export class Unpacker {
  readonly #waiting = new Map<string, () => void>();
  #isDue = false;

  constructor(private readonly sight: Sight) {}

  /** Calls `onReady` once the card has its text and controls. */
  add(id: string, card: HTMLElement, onReady: () => void): void {
    const packed = card.querySelector('noscript');
    if (!packed) return onReady();
    this.#waiting.set(id, () => {
      packed.outerHTML = packed.textContent;
      onReady();
    });
    this.#goOn();
  }

  #goOn(): void {
    if (this.#isDue || this.#waiting.size === 0) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      // Asked for first, so that a question that fails holds back no other.
      this.#goOn();
      this.#unpackSome();
    });
  }

  #unpackSome(): void {
    const endsAt = performance.now() + SLICE_MS;
    for (const id of [...this.sight.ids, ...this.#waiting.keys()]) {
      const unpack = this.#waiting.get(id);
      this.#waiting.delete(id);
      unpack?.();
      if (unpack && performance.now() > endsAt) return;
    }
  }
}
