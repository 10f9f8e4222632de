import { looksEmpty } from '#quiz/blanks/characters.ts';
import { type NumberReading, readNumber } from '#quiz/blanks/reading.ts';
import type * as Parser from './fill-in-expression.browser.ts';

/** The build names the file, whose name changes with its content. */
declare const EXPRESSION_SCRIPT: string;

type Words = Record<'readAs' | 'noNumber' | 'noExpression' | 'lookAt' | 'fraction', string>;

interface Echo {
  isRead: boolean;
  content: (Node | string)[];
}

/** A screen reader hears the reading once the typing rests. */
const PAUSE_MS = 800;

let parser: typeof Parser | undefined;

/** Says beside each number and expression how it is read. Returns what brings that up to date. */
export function showReadings(question: HTMLElement): () => void {
  const spoken = question.querySelector<HTMLElement>('[data-reading-words]');
  if (!spoken) return () => undefined;
  const words = JSON.parse(spoken.dataset.readingWords ?? '') as Words;
  const fields = [...question.querySelectorAll<HTMLInputElement>('[data-expects]')];
  let pause: number | undefined;

  const update = (): void => {
    for (const field of fields) {
      const place = document.getElementById(`${field.id}-reading`);
      if (!place) continue;
      const echo = looksEmpty(field.value) ? undefined : echoOf(field, words);
      place.hidden = !echo;
      place.classList.toggle('unread', echo?.isRead === false);
      place.replaceChildren(...(echo?.content ?? []));
      field.setAttribute('aria-invalid', String(echo?.isRead === false));
      if (field !== document.activeElement) continue;
      clearTimeout(pause);
      pause = setTimeout(
        () => spoken.replaceChildren(...place.cloneNode(true).childNodes),
        PAUSE_MS,
      );
    }
  };

  if (fields.some(({ dataset }) => dataset.expects === 'expression')) {
    // Without the parser, as when the connection drops, the answer is still saved.
    loadParser().then(update, () => undefined);
  }
  return update;
}

async function loadParser(): Promise<void> {
  parser = (await import(new URL(EXPRESSION_SCRIPT, import.meta.url).href)) as typeof Parser;
}

function echoOf({ value, dataset }: HTMLInputElement, words: Words): Echo | undefined {
  const { expects, unit } = dataset;
  const decimalComma = 'decimalComma' in dataset;
  if (expects === 'expression') return echoExpression(value, decimalComma, words);

  const units = unit ? [unit] : [];
  const reading = readNumber(value, { decimalComma, units, takesAnyUnit: expects === 'quantity' });
  if (!reading) return { isRead: false, content: [words.noNumber] };
  const warning = reading.plain.includes('/') ? [`. ${words.fraction}`] : [];
  return {
    isRead: true,
    content: [`${words.readAs} `, written(reading, decimalComma), ...warning],
  };
}

/** Groups are parted by spaces, so that the only sign among the digits is the decimal one. */
function written({ plain, unit }: NumberReading, decimalComma: boolean): Node {
  const [mantissa = '', exponent] = plain.replaceAll('-', '−').replace(/^\+/, '').split('e');
  const [whole = '', decimals = ''] = mantissa.split('.');
  const grouped = whole.replace(/\d{5,}/g, (digits) =>
    digits.replace(/\B(?=(\d{3})+$)/g, '\u202f'),
  );
  const tail = decimals.replace(/0+$/, '');
  const number = leftToRight(/\d/.test(grouped) ? grouped : `${grouped}0`);
  if (tail) number.append(decimalComma ? ',' : '.', tail);
  if (exponent)
    number.append(' × 10', Object.assign(document.createElement('sup'), { textContent: exponent }));
  if (unit) number.append(` ${unit}`);
  return number;
}

function echoExpression(typed: string, decimalComma: boolean, words: Words): Echo | undefined {
  if (!parser) return undefined;
  const reading = parser.readExpression(typed, { decimalComma });
  if (!reading.ok) {
    const place = reading.near ? [` ${words.lookAt} `, leftToRight(reading.near)] : [];
    return { isRead: false, content: [words.noExpression, ...place] };
  }
  const maths = leftToRight('');
  maths.innerHTML = parser.toMathml(reading.expression);
  return { isRead: true, content: [`${words.readAs} `, maths] };
}

function leftToRight(textContent: string): HTMLElement {
  return Object.assign(document.createElement('bdi'), { dir: 'ltr', textContent });
}
