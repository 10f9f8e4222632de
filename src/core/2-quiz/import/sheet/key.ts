import { quote } from '../../format/problem.ts';
import { Unsupported } from '../limits.ts';
import { placeOf, splitLabel } from './options.ts';

/** One way to understand a key. */
export interface Reading {
  way: 'letter' | 'number' | 'text';
  /** Of the right options, from 0. */
  places: number[];
  /** Any one of them is right, as in "A or C". */
  isEither?: boolean;
}

export interface Keyed {
  key: string;
  readings: Reading[];
}

/** What a sheet's other keys say about a doubtful one. */
export interface Habit {
  way: Reading['way'] | undefined;
  hasZero: boolean;
}

const ROWS_FOR_A_HABIT = 3;
const LONGEST_LIST = 100;
const OPTION_WORD = /\b(?:options?|opt|choices?|answer|ans|opci[oó]n?)[ _.:-]{0,2}(?=\(?\w\b)/gi;

/** Empty options keep their places, so that D is the fourth column even if C is empty. */
export function readingsOf(key: string, options: string[]): Reading[] {
  const readings = [byLabel(key, options), byText(key, options)].filter((each) => !!each);
  return readings.filter(({ places }) => places.every((place) => options[place]));
}

function byLabel(key: string, options: string[]): Reading | undefined {
  const labelled = splitLabel(key);
  if (labelled && placesOfText(labelled.rest, options).includes(labelled.place))
    return { way: 'text', places: [labelled.place] };
  if (key === '' || key.length > LONGEST_LIST) return undefined;
  const bare = key
    .normalize('NFKC')
    .replace(OPTION_WORD, '')
    .replace(/[()[\]]|\.$/g, ' ')
    .trim()
    .toLowerCase();
  const isRun = /^(?=.)a?b?c?d?e?f?$/.test(bare);
  const labels = isRun ? bare.split('') : bare.split(/(?:[\s,;|&+]|\b(?:and|or|y)\b)+/);
  const places = [...new Set(labels.map(placeOf))].sort((a, b) => a - b);
  const isEither = /\bor\b/.test(bare);
  if (labels.every((label) => /^[a-z]$/.test(label))) return { way: 'letter', places, isEither };
  if (labels.every((label) => /^\d\d?(\.0)?$/.test(label)))
    return { way: 'number', places, isEither };
  return undefined;
}

function byText(key: string, options: string[]): Reading | undefined {
  for (const parts of [[key], ...['\n', '|', ';', ','].map((each) => key.split(each))]) {
    if (parts.length > options.length) continue;
    const found = parts.map((part) => placesOfText(part.trim(), options));
    if (found.every(({ length }) => length === 1))
      return { way: 'text', places: [...new Set(found.flat())].sort((a, b) => a - b) };
  }
  return undefined;
}

/** From strict to lenient. */
const FOLDS: ((text: string) => string)[] = [
  (text) => text,
  (text) => text.toLowerCase().replace(/\s+/g, ' ').replace(/\.$/, ''),
  (text) => (/^-?\d+(\.\d+)?$/.test(text) ? String(Number(text)) : text),
  (text) => text.toLowerCase().replace(/^(t)rue$|^(f)alse$/, '$1$2'),
];

function placesOfText(text: string, options: string[]): number[] {
  if (text === '') return [];
  for (const fold of FOLDS) {
    const wanted = fold(text);
    const places = options.flatMap((option, place) => (fold(option) === wanted ? [place] : []));
    if (places.length > 0) return places;
  }
  return [];
}

export function habitOf(rows: Keyed[]): Habit {
  const sure = rows.flatMap(({ readings }) => (readings.length === 1 ? readings : []));
  const isShared =
    sure.length >= ROWS_FOR_A_HABIT && new Set(sure.map(({ way }) => way)).size === 1;
  return {
    way: isShared ? sure[0]?.way : undefined,
    hasZero: rows.some(({ key, readings }) => key === '0' && readings.length === 0),
  };
}

export function chooseReading(
  { key, readings }: Keyed,
  habit: Habit,
  note: (message: string) => void,
): Reading {
  const [first, second] = readings;
  if (key === '') throw new Unsupported('It has options and no key.');
  if (!first) throw new Unsupported(`Its key ${quote(key)} does not name one of its options.`);
  if (habit.hasZero && first.way === 'number')
    throw new Unsupported(
      'Another row has the key 0, so the options may be counted from 0 or from 1. Write the keys as letters.',
    );
  if (!second || first.places.join() === second.places.join()) return first;
  const usual = readings.find(({ way }) => way === habit.way);
  if (!usual)
    throw new Unsupported(
      `Its key ${quote(key)} is ambiguous: it is the ${first.way} of one option, and the text of another. Write it as in "Option B".`,
    );
  note(
    `Its key could name two options. It is read as an option's ${usual.way}, like the other keys.`,
  );
  return usual;
}
