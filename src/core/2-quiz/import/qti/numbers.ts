import { isDecimal } from '../../blanks/numbers.ts';
import { quote } from '../../format/problem.ts';
import { Unsupported } from '../limits.ts';

const LONGEST = 400;

/** As Python and our keys write it, with its own digits. Canvas also writes `1,200.5` and `7*10^3`. */
export function decimalOf(written = ''): string | undefined {
  if (written.length > LONGEST) return undefined;
  const text = written.trim().replace(/ ?\* ?10\^/, 'e');
  const plain = /^-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(text) ? text.replaceAll(',', '') : text;
  return isDecimal(plain) ? plain : undefined;
}

/** Without the `.0` that Canvas gives every whole number. */
export function keyOf(written?: string): string | undefined {
  return decimalOf(written)?.replace(/(?<=\d)\.0(?=e|$)/, '');
}

/** Points, a count or minutes. */
export function amountOf(written?: string): number | undefined {
  const amount = Number(decimalOf(written));
  return amount >= 0 && Number.isFinite(amount) ? amount : undefined;
}

/** Undefined for no margin at all. */
export function marginOf(written: string, type?: string): string | undefined {
  const text = written.trim();
  const amount = keyOf(text.replace(/%$/, '') || '0')?.replace(/^[-+]/, '');
  if (amount === undefined) throw new Unsupported(`Its margin, ${quote(text)}, is no number.`);
  if (Number(amount) === 0) return undefined;
  return text.endsWith('%') || type === 'percent' ? `${amount}%` : amount;
}
