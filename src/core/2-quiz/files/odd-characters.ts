import { type Document, isScalar, visit } from 'yaml';
import type { Trap } from './yaml-traps.ts';

// Text pasted from a page or a word processor brings spaces that YAML takes for letters. They are
// sound inside a text, so they are blamed only in a key, or beside something that went wrong.

const ODD = String.raw`(?! )[\p{Zs}\p{Zl}\p{Zp}\p{Cf}\x85]`;

/** In the indent, around a dash or a key, or at the end of a value of one word. */
const IN_STRUCTURE = new RegExp(
  String.raw`^( *(?:- +)*(?:-|[\w-]+ *|[\w-]+: *(?:[\w|>+-]+ *|".*" *|'.*' *)?)?)(${ODD})`,
  'u',
);
const IN_KEY = new RegExp(String.raw`^(?:${ODD}|[\w-]+(?::${ODD}|(?:${ODD})+\w*$))`, 'u');

/** The odd character in the structure of this line, or of one next to it. */
export function oddCharacterNear(source: string, offset: number): Trap | undefined {
  const own = startOfLine(source, offset);
  const starts = [own, source.indexOf('\n', own) + 1 || own, startOfLine(source, own - 1)];
  for (const start of starts) {
    const [line = ''] = source.slice(start, start + 1000).split('\n', 1);
    const [, before = '', character] = IN_STRUCTURE.exec(line) ?? [];
    if (character) return trapOf(character, start + before.length);
  }
  return undefined;
}

/** The first key that looks like one of the format's, and is another. */
export function oddKeys(document: Document, source: string): Trap | undefined {
  let trap: Trap | undefined;
  visit(document, {
    Pair(_, { key }) {
      if (isScalar(key) && key.type === 'PLAIN' && IN_KEY.test(String(key.value))) {
        trap = oddCharacterNear(source, key.range?.[0] ?? 0);
      }
      return trap && visit.BREAK;
    },
  });
  return trap;
}

function startOfLine(source: string, offset: number): number {
  return offset <= 0 ? 0 : source.lastIndexOf('\n', offset - 1) + 1;
}

function trapOf(character: string, offset: number): Trap {
  const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
  const isSpace = /\p{Zs}/u.test(character);
  const space = /[\u00a0\u2007\u202f]/.test(character) ? 'A no-break space' : 'An unusual space';
  return {
    severity: 'error',
    code: 'odd_character',
    message: `${isSpace ? space : 'An invisible character'} (U+${code}) stands here, and YAML takes it for a letter.`,
    remedy: `${isSpace ? 'Replace it with an ordinary space' : 'Delete it'}, here and in the other lines that were pasted.`,
    offset,
  };
}
