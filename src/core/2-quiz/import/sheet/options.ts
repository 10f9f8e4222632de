/** `a)`, `(B)`, `3.` or `C:`, where `2.5` is none. */
const LABEL = /^(?:\(?([a-z]|\d\d?)\)|([a-z]|\d\d?)[.:](?=\s))\s*/i;
const INNER_LABEL = /(?<=\s)(?=\(?(?:[a-j]|\d)\)|[a-j][.:]\s)/i;

/** From 0, for a letter or a number. */
export function placeOf(label: string): number {
  return /\d/.test(label) ? Number(label) - 1 : parseInt(label, 36) - 10;
}

export function splitLabel(text: string): { place: number; rest: string } | undefined {
  const [label, first, second = ''] = LABEL.exec(text) ?? [];
  return label ? { place: placeOf(first ?? second), rest: text.slice(label.length) } : undefined;
}

/** Drops the labels, if each option starts with its own. */
export function withoutLabels(options: string[]): string[] {
  const parts = options.map(splitLabel);
  const areLabelled = parts.every(
    (part, place) => options[place] === '' || (part?.place === place && part.rest !== ''),
  );
  return areLabelled ? parts.map((part) => part?.rest ?? '') : options;
}

/** The options that share one cell. The surest separator that it has counts. */
export function splitOptions(cell: string): string[] {
  const by = (separator: RegExp | string): string[] =>
    cell.split(separator).map((part) => part.trim());
  const labelled = by(INNER_LABEL).map((part) => part.replace(/[,;|]$/, '').trim());
  if (labelled.length > 1 && withoutLabels(labelled) !== labelled) return labelled;
  const parts = ['\n', '|', ';', /,\s/, ' / ', ','].map((each) => by(each).filter(Boolean));
  return parts.find(({ length }) => length > 1) ?? [cell];
}
