// Code pages share their bytes, so only spelling tells "Jiøí" from "Jiří". A detector that counts
// common syllables needs prose, and a roster has none.

const anyOf = (...patterns: RegExp[]): RegExp =>
  new RegExp(patterns.map(({ source }) => source).join('|'), 'u');

/** What no language writes. */
const GARBLED = anyOf(
  /[\ufffd\x80-\x9f]/u,
  /\p{Ll}(?![A-Z])\p{Lu}/u,
  /\p{L}[‡ˆ˜‰‚„¤¦¨¯¸¥£¢¿¡©√∫˘˙˚˝˛ˇ]\p{L}|\p{Ll}[‡ˆ˜]|[ƒ‡ˆ˜‰¯£¥¦][a-z]{2}/u,
  /\p{Lu}\p{Ll}*[¹³¼¾±¶]\p{Ll}{2}|\p{Lu}\p{Ll}+(?:[¹³][acy]$|(?:a|we)³)/u,
  /(?!(?<same>.)\k<same>)(?=.?.?[À-ÖØ-öø-ÿ])[^\p{ASCII}“”‘’«»…–—°×÷²³½¼¾\u00a0]{4}/u,
);

/** What the letters of other code pages look like in Windows-1252, and no Western word does. */
const UNWESTERN = anyOf(
  // Czech, Slovak and Croatian: ř, ě, ů, č, ć and ň.
  /[øØ]\p{L}*[áíýìšž]|[áíýìšž]\p{L}*ø|[aeiou]ø$|[aeiou]ø[aeiou]/u,
  /\p{L}[ìù][a-z]|^È[aeiouáí]|è[aeoyáí]|[áíýšžŠŽ]\p{L}*è|iæ$|[ai]è$/u,
  // Polish and Romanian: ń, ś, ź, ă and ţ.
  /ñ[b-df-hj-np-tv-z]|\p{L}ñ$|[œŒ](?![uidnlsct])|[aeiouN]œ[^ui]|sœs|^Œ[lc]|Ÿ\p{Ll}|þ[aã]$/u,
  // Mac Roman: ö, ä, í, ñ and ó.
  /[b-df-hj-nprtBDFGHJKLM]š[b-dfghmnrs]|\p{Lu}Š\p{Ll}|\p{L}[ŸÕ]\p{Lu}\p{Ll}|^\p{Lu}Ž\p{Ll}/u,
  /^\p{Lu}\p{Ll}+[crtfv]’(?:a|as|o|n|nez|guez|z)$|^D’az$/u,
  /^\p{Lu}\p{Ll}{0,2}[aeiou]–[aeio][zs]?$|^[B-DF-HJ-NP-TV-Z]—\p{Ll}{3}|\p{Ll}—n$/u,
  // Latvian ņš, and the pairs of bytes of Shift-JIS.
  /òð|^(?:[‚ƒˆ‰Š‹ŒŽ‘’“”•–—˜][^\0-?]){2,}$/u,
  // Cyrillic, Greek, Hebrew and the like.
  /^[À-ÖØ-öø-ÿ]{3,}$/u,
);

/** Turkish ı, ş and ğ, unless the text is Icelandic. Hungarian ő, unless it is Estonian or Portuguese. */
const TURKISH = /[þÞÝ]|ý\p{L}|ð(?!ur|r|$)/u;
const HUNGARIAN = /õ(?!e)/u;

const wordsOf = (text: string): string[] =>
  text.split('\n').map((word) => word.replace(/^[(']+|[).:?!']+$/g, ''));

/** `text` has a word on each line, as Windows-1252 reads it. */
export function unwesternWords(text: string): string[] {
  const patterns = [GARBLED, UNWESTERN];
  if (!/[áíóúæÁÍÓÚ]/.test(text)) patterns.push(TURKISH);
  if (/[áéí]|õ$/m.test(text) && !/[äã]/.test(text)) patterns.push(HUNGARIAN);
  return wordsOf(text).filter((word) => patterns.some((pattern) => pattern.test(word)));
}

const CENTRAL = ['áäčďéěíĺľňóôŕřšťúůýž', 'ąćęłńóśźż', 'áéíóöőúüű', 'čćđšž', 'ăâîşţ', 'äöüß'];

/** The Latin code pages that pass for Windows-1252, with the accents of each of their languages. */
export const ALPHABETS: Record<string, string[]> = {
  'windows-1250': CENTRAL,
  'iso-8859-2': CENTRAL,
  'windows-1254': ['çğıöşüâî\u0307'],
  'windows-1257': ['ąčęėįšųūž', 'āčēģīķļņšūž', 'äöõüšž'],
  macintosh: ['áéíóúñüàèòïç', 'àâçéèêëîïôùûœ', 'áâãàçéêíóôõú', 'äöüßé', 'æøåäöé'],
};

const MISPLACED = /^[Ğğ]|ń[aeiou]|^[ìî]|[ìî]$/u;

/** How many of the words fit none of the alphabets. */
export function countMisspelt(text: string, alphabets: string[]): number {
  return wordsOf(text).filter((word) => {
    const accents = word.toLowerCase().match(/[^\p{ASCII}‘’“”«»„–—…¿¡°\u00a0]/gu) ?? [];
    const fits = alphabets.some((letters) => accents.every((accent) => letters.includes(accent)));
    return !fits || MISPLACED.test(word) || /\p{Ll}(?![A-Z])\p{Lu}/u.test(word);
  }).length;
}
