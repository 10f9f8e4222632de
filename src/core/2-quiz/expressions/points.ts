import type { Outcome, Point } from './evaluate.ts';
import type { Expression } from './expression.ts';

export interface Space {
  variables: string[];
  /** Those of the variables that take whole values only. */
  whole: ReadonlySet<string>;
  landmarks: number[];
}

export type Random = () => number;

/** The Park–Miller generator, always from one seed: the same answer gets the same verdict. */
export function seededRandom(): Random {
  let state = 20_240_229;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

const SCALES = [1, 3, 0.3, 10, 1, 0.03, 100, 2, 1e-4, 1e4];

const MOST_LANDMARKS = 5;

/** Where the usual scales may not reach: `|x - 500|` turns at 500, and `exp(-1e9 t)` lives at 1e-9. */
export function landmarksIn(parts: Expression[]): number[] {
  const orderOf = (size: number) => Math.abs(Math.log10(size));
  const sizes = parts
    .map((part) => (part.kind === 'number' ? Number(`${part.digits}e${part.exponent ?? 0}`) : 1))
    .filter((size) => (size > 20 || size < 0.01) && orderOf(size) < 100)
    .flatMap((size) => (orderOf(size) > 2 ? [size, 1 / size] : [size]));
  return [...new Set(sizes)].sort((a, b) => orderOf(b) - orderOf(a)).slice(0, MOST_LANDMARKS);
}

/**
 * The points go through every scale with positive values, then negative ones, then mixed ones.
 * Later rounds mix the scales too, and then try the close neighbourhood of each landmark.
 */
export function pointAt(index: number, space: Space, random: Random): Point {
  const { variables, whole, landmarks } = space;
  const scales = [...SCALES, ...landmarks.map((landmark) => 4 * landmark)];
  const round = Math.floor(index / scales.length);
  const scale = scales[index % scales.length] ?? 1;

  return new Map(
    variables.map((name) => {
      const isNegative = round === 1 || (round > 1 && random() < 0.5);
      const ownScale = round > 2 && random() < 0.5 ? pick(scales, random) : scale;
      let size = ownScale * (0.3 + 1.7 * random());
      if (round > 3 && random() < 0.5) size = pick(landmarks, random) + 4 * random() - 2;
      if (whole.has(name)) size = Math.floor(random() * (ownScale < 10 ? 9 : 30));
      return [name, isNegative ? -size : size];
    }),
  );
}

export function pointsPerRound({ landmarks }: Space): number {
  return SCALES.length + landmarks.length;
}

function pick(values: number[], random: Random): number {
  return values[Math.floor(random() * values.length)] ?? 1;
}

/** A point close to another, at a distance of any order, since the domain's width is not known. */
export function pointNear(point: Point, { whole }: Space, random: Random): Point {
  const reach = 10 ** (-9 * random() ** 2);
  return new Map(
    [...point].map(([name, value]) => {
      const shift = 2 * random() - 1;
      return [name, value + (whole.has(name) ? Math.round(6 * shift) : value * reach * shift)];
    }),
  );
}

type Outside = Outcome['outside'];

/**
 * Walks downhill into a narrow or distant domain, as that of `sqrt(1 - (x - 5000)^2)`, one variable
 * at a time. A stride grows while it helps, and otherwise turns round and shrinks.
 */
export function walkInside(
  start: Point,
  space: Space,
  outsideAt: (point: Point) => Outside,
  steps: number,
): Point | undefined {
  let point = start;
  let outside = outsideAt(point);
  const strides = new Map(start);

  for (let step = 0; outside && step < steps; step++) {
    const name = space.variables[step % space.variables.length] ?? '';
    const stride = strides.get(name) || 1;
    const shift = space.whole.has(name) ? Math.sign(stride) * Math.ceil(Math.abs(stride)) : stride;
    const next = new Map(point).set(name, (point.get(name) ?? 0) + shift);
    const found = outsideAt(next);
    if (isNearer(found, outside)) {
      [point, outside] = [next, found];
      strides.set(name, stride * 2.1);
    } else if (found?.step === outside.step && found.distance === outside.distance) {
      // Either the variable plays no part here, or its stride is lost in rounding.
      strides.set(name, stride * -2.1);
    } else {
      strides.set(name, stride * -0.55);
    }
  }
  return outside ? undefined : point;
}

function isNearer(found: Outside, best: NonNullable<Outside>): boolean {
  if (!found || found.step > best.step) return true;
  return found.step === best.step && found.distance < best.distance;
}
