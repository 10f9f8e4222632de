import type { Finding } from '../format/problem.ts';

export interface Sighting {
  finding: Finding;
  /** The first seed that showed it. */
  seed: number;
  variants: number;
}

/** Counts in how many variants each finding shows, so that it is reported once. */
export class Tally {
  readonly #sightings = new Map<string, Sighting & { lastSeed: number }>();

  add(seed: number, findings: readonly Finding[]): void {
    for (const finding of findings) {
      const key = [finding.code, ...finding.path].join('\0');
      const sighting = this.#sightings.get(key);
      if (!sighting) {
        this.#sightings.set(key, { finding, seed, lastSeed: seed, variants: 1 });
      } else if (sighting.lastSeed !== seed) {
        sighting.lastSeed = seed;
        sighting.variants += 1;
      }
    }
  }

  sightings(): Sighting[] {
    return [...this.#sightings.values()];
  }
}
