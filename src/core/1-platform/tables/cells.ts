// How a workbook writes a cell's text, and the format of its number.

import { TABLE_LIMITS } from './table.ts';
import { type Attributes, tooLarge, type WorkbookZip } from './workbook-zip.ts';

const PLAIN = '0123456789+-−=()n';
const SHIFTED: Partial<Record<string, { signs: string; mark: string }>> = {
  superscript: { signs: '⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾ⁿ', mark: '^' },
  subscript: { signs: '₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎ₙ', mark: '_' },
};

/** Gathers the runs of a text. Of their styles it keeps raising and lowering, or 10² would be 102. */
export class CellText {
  #whole = '';
  #run: string | undefined;
  #alignment = '';
  #isPhonetic = false;

  readonly open = (name: string, { val = '' }: Attributes): void => {
    if (name === 't') this.#run = '';
    else if (name === 'vertAlign') this.#alignment = val;
    else if (name === 'rPh') this.#isPhonetic = true;
  };

  readonly text = (text: string): void => {
    if (this.#run !== undefined) this.#run += text;
  };

  close(name: string): void {
    if (name === 'rPh') this.#isPhonetic = false;
    if (name !== 't') return;
    if (!this.#isPhonetic) this.#whole += shifted(this.#run ?? '', this.#alignment);
    [this.#run, this.#alignment] = [undefined, ''];
    if (this.#whole.length > TABLE_LIMITS.rowLength)
      throw tooLarge(`${TABLE_LIMITS.rowLength} characters in one cell`);
  }

  take(): string {
    const text = this.#whole
      .replace(/_x([\dA-F]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
      .replace(/\r\n?/g, '\n')
      .replace(/(?![\n\t])\p{Cc}/gu, '')
      .toWellFormed();
    this.#whole = '';
    return text;
  }
}

function shifted(run: string, alignment: string): string {
  const { signs, mark } = SHIFTED[alignment] ?? {};
  if (!signs || !mark || /^(st|nd|rd|th|[°ºª®™])?$/.test(run.trim())) return run;
  return /^[\d+\-−=()n\s]+$/.test(run)
    ? run.replace(/\S/g, (sign) => signs.charAt(PLAIN.indexOf(sign)))
    : `${mark}(${run})`;
}

/** The formats that a workbook names only by their number. A short date's order depends on the computer. */
const BUILT_IN: Partial<Record<string, string>> = {
  1: '0',
  2: '0.00',
  3: '#,##0',
  4: '#,##0.00',
  9: '0%',
  10: '0.00%',
  11: '0.00E+00',
  12: '# ?/?',
  13: '# ??/??',
  14: 'yyyy-mm-dd',
  15: 'd-mmm-yy',
  16: 'd-mmm',
  17: 'mmm-yy',
  18: 'h:mm AM/PM',
  19: 'h:mm:ss AM/PM',
  20: 'h:mm',
  21: 'h:mm:ss',
  22: 'yyyy-mm-dd h:mm',
  45: 'mm:ss',
  46: '[h]:mm:ss',
  47: 'mm:ss.0',
  48: '##0.0E+0',
  56: 'd-mmm',
  58: 'd-mmm',
};

/** Excel's own limits, with room to spare. */
const [LONGEST_FORMAT, MOST_FORMATS] = [255, 1000];

/** The number format of each style. */
export async function readFormats(zip: WorkbookZip, path: string | undefined): Promise<string[]> {
  const formats: string[] = [];
  if (path === undefined || !zip.has(path)) return formats;
  const own = new Map<string, string>();
  let list = '';
  await zip.read(path, {
    open(name, { numFmtId = '', formatCode = '' }) {
      if (/^(numFmts|cellXfs|cellStyleXfs|dxfs)$/.test(name)) list = name;
      if (list === 'numFmts' && name === 'numFmt' && formatCode.length <= LONGEST_FORMAT)
        own.set(numFmtId, formatCode);
      if (list === 'cellXfs' && name === 'xf')
        formats.push(own.get(numFmtId) ?? BUILT_IN[numFmtId] ?? 'General');
      if (own.size > MOST_FORMATS || formats.length > TABLE_LIMITS.listEntries)
        throw tooLarge(`${MOST_FORMATS} number formats, or a million styles`);
    },
  });
  return formats;
}
