/** How each language's usual function percent-encodes: the signs that it keeps, and its space. */
const DIALECTS = {
  rfc3986: { keeps: '~', space: '%20' },
  'python-quote': { keeps: '~/', space: '%20' },
  'python-quote-plus': { keeps: '~', space: '+' },
  'php-urlencode': { keeps: '', space: '+' },
  javascript: { keeps: "~!*'()", space: '%20' },
  java: { keeps: '*', space: '+' },
} as const;

export type Dialect = keyof typeof DIALECTS;

export const DIALECT_NAMES = Object.keys(DIALECTS) as Dialect[];

export function percentEncode(value: string, dialect: Dialect): string {
  const { keeps, space } = DIALECTS[dialect];
  return value.replace(/[^\w.-]/gu, (character) => {
    if (character === ' ') return space;
    if (keeps.includes(character)) return character;
    return Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&');
  });
}

/** Undefined for a text that is not encoded properly. */
export function percentDecode(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}
