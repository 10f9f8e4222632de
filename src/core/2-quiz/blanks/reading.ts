// How a typed number is read, by the page that echoes it and by the grader alike.
import { plainForm } from './characters.ts';
import { parseNumber, type Rational } from './numbers.ts';

export interface NumberSettings {
  decimalComma?: boolean;
  /** Those that may stand after the number, or before it. */
  units?: readonly string[];
  /** Whether any other text after the number is a unit too. */
  takesAnyUnit?: boolean;
}

export interface NumberReading {
  value: Rational;
  /** As Python would write it: `-1234.5`, `4.2e-7` or `3/4`. */
  plain: string;
  /** As `unitForm` writes it. */
  unit?: string;
}

const POWER =
  /(?:(?: ?[*x×·⋅∙∗✕х] ?|^([+-]?))10 ?(?:\^|\*\*)| ?[eе⏨]) ?([({]?)([+-]?) ?(\d+)([)}]?)$/i;
/** In threes, or in twos before the last three as in India. */
const GROUPS = /^[1-9](?:\d{0,2}(?:_\d{3})+|\d?(?:_\d\d)+_\d{3})$/;
const LEADING_NUMBER =
  /^[+-]? ?[\d.,'٫٬ ]*\d(?:\/\d+|(?:e|(?: ?[*x×·⋅] ?10)? ?(?:\^|\*\*)) ?[({]?[+-]?\d+[)}]?)?/i;

export function readNumber(typed: string, settings: NumberSettings = {}): NumberReading | null {
  const { decimalComma = false, units = [], takesAnyUnit } = settings;
  const usual = /^-?[\d.]+$/.test(typed) && parseNumber(typed);
  if (usual) return { value: usual, plain: typed };

  const text = plainForm(typed).replace(/ +/g, ' ').trim();
  const bare = readBare(text, decimalComma);
  if (bare) return bare;

  const splits = units.flatMap((unit) => withoutUnit(text, unit).map((rest) => [rest, unit]));
  if (takesAnyUnit) {
    const [number = ''] = LEADING_NUMBER.exec(text) ?? [];
    const after = text.slice(number.length).trim();
    if (/^[\p{L}\p{Sc}%‰°'"/]/u.test(after)) splits.push([number, after]);
    if (/^\p{Sc}/u.test(text)) splits.push([text.slice(1), text.charAt(0)]);
  }
  for (const [rest = '', unit = ''] of splits) {
    const reading = readBare(rest.trim(), decimalComma);
    if (reading) return { ...reading, unit: unitForm(unit) };
  }
  return null;
}

export const LONGEST_UNIT = 50;

const IDLE_IN_UNIT = /[ ^*·⋅]/g;

/** `m/s²`, `m/s^2` and `m / s2` are one unit. Case counts, as mW is not MW. */
export function unitForm(unit: string): string {
  return plainForm(unit).replace(IDLE_IN_UNIT, '').replace(/[º˚]/g, '°').replaceAll('٪', '%');
}

/** What is left of a text without the unit at its end, and without the unit at its start. */
export function withoutUnit(typed: string, unit: string): string[] {
  const [text, wanted] = [plainForm(typed).trim(), unitForm(unit)];
  if (wanted === '') return [];
  const rests: string[] = [];
  // A unit is typed with at most one idle character beside each of its own.
  const longest = Math.min(2 * wanted.length, 2 * LONGEST_UNIT, text.length - 1);
  for (let length = wanted.length; length <= longest; length++) {
    if (unitForm(text.slice(-length)) === wanted) rests.push(text.slice(0, -length));
    if (unitForm(text.slice(0, length)) === wanted) rests.push(text.slice(length));
  }
  return rests;
}

function readBare(typed: string, decimalComma: boolean): NumberReading | null {
  const text = typed
    .replace(/^([+-]) /, '$1')
    .replace(/[¼-¾⅐-⅞]/g, (fraction, at: number) =>
      // Digits in front would otherwise join its numerator.
      /\d/.test(typed.slice(0, at + 1)) ? fraction : fraction.normalize('NFKC'),
    )
    .replace(/[⁄∕]/g, '/')
    .replace(/[،、]/g, ',')
    .replaceAll('。', '.');
  const plain = text.includes('/') ? text.replaceAll(' /', '/') : plainDecimal(text, decimalComma);
  const value = parseNumber(plain);
  return value && { value, plain };
}

function plainDecimal(text: string, decimalComma: boolean): string {
  const power = POWER.exec(text);
  if (!power) return ungrouped(text, decimalComma);
  const [, loneSign, opening, sign = '', digits, closing] = power;
  if (!opening !== !closing) return '';
  const mantissa =
    loneSign === undefined ? ungrouped(text.slice(0, power.index), decimalComma) : `${loneSign}1`;
  return /e/i.test(mantissa) ? '' : `${mantissa}e${sign}${Number(digits)}`;
}

/** Leaves a decimal point as the only sign among the digits, or gives the empty string. */
function ungrouped(text: string, decimalComma: boolean): string {
  const [, sign = '', body = ''] = /^([+-]?)(.*)$/.exec(text) ?? [];
  const isSole = (mark: string): boolean => body.split(mark).length === 2;
  // One point is a decimal point in every language, as in the quiz's own numbers.
  const marks = ['٫', ...(decimalComma ? [','] : []), '.'].filter(isSole);
  const at = Math.max(-1, ...marks.map((mark) => body.indexOf(mark)));
  const [whole, decimals] = at === -1 ? [body, ''] : [body.slice(0, at), body.slice(at + 1)];

  const [separator] = (decimalComma ? /[ '٬,.]/ : /[ '٬,]/).exec(whole) ?? [];
  if (separator && (whole.includes('_') || !GROUPS.test(whole.replaceAll(separator, '_'))))
    return '';
  const digits = separator ? whole.replaceAll(separator, '') : whole;
  const tail = /^(\d{3} )+\d{1,3}$/.test(decimals) ? decimals.replaceAll(' ', '') : decimals;
  return /^\d*$/.test(digits + tail) ? `${sign}${digits}${at === -1 ? '' : '.'}${tail}` : '';
}
