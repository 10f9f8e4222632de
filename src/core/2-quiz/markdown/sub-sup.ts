import type { StateInline } from 'markdown-it';

const OPENING = /<(su[bp])>/iy;

/** Keeps a text of nothing but opening tags from taking quadratic time. */
const LONGEST_CONTENT = 500;

/** Reads `<sub>…</sub>` and `<sup>…</sup>`. A tag with an attribute, or without its partner, is text. */
export function readSubOrSup(state: StateInline, silent: boolean): boolean {
  const { src, pos, posMax } = state;
  OPENING.lastIndex = pos;
  const tag = OPENING.exec(src)?.[1]?.toLowerCase();
  if (!tag) return false;

  const [start, closing] = [OPENING.lastIndex, `</${tag}>`];
  const last = Math.min(posMax - closing.length, start + LONGEST_CONTENT);
  const closesAt = (at: number): boolean =>
    src[at] === '<' && src.slice(at, at + closing.length).toLowerCase() === closing;
  state.pos = start;
  while (state.pos <= last && !closesAt(state.pos)) state.md.inline.skipToken(state);
  const end = state.pos;
  if (end > last) {
    state.pos = pos;
    return false;
  }

  if (!silent) {
    Object.assign(state, { pos: start, posMax: end });
    state.push(`${tag}_open`, tag, 1);
    state.md.inline.tokenize(state);
    state.push(`${tag}_close`, tag, -1);
  }
  Object.assign(state, { pos: end + closing.length, posMax });
  return true;
}
