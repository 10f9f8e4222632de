import { ownWords, type Words } from './index.ts';

const en = {
  readAs: 'Read as',
  noNumber: 'This cannot be read as a number.',
  noExpression: 'This cannot be read as a formula.',
  lookAt: 'Look at:',
  fraction: 'A fraction counts only where one is asked for.',
  right: 'Right',
  partlyRight: 'Partly right',
  wrong: 'Wrong',
  anyNumber: 'Any number',
  within: 'Tolerance',
};

export type TypedWords = typeof en;

// Hindi and Arabic are machine-translated.
const TRANSLATIONS: Record<string, TypedWords> = {
  es: {
    readAs: 'Se lee como',
    noNumber: 'Esto no se puede leer como un número.',
    noExpression: 'Esto no se puede leer como una fórmula.',
    lookAt: 'Revisa:',
    fraction: 'Una fracción solo cuenta si se pide una.',
    right: 'Correcto',
    partlyRight: 'Correcto en parte',
    wrong: 'Incorrecto',
    anyNumber: 'Cualquier número',
    within: 'Tolerancia',
  },
  ca: {
    readAs: 'Es llegeix com a',
    noNumber: 'Això no es pot llegir com un nombre.',
    noExpression: 'Això no es pot llegir com una fórmula.',
    lookAt: 'Revisa:',
    fraction: 'Una fracció només compta si se’n demana una.',
    right: 'Correcte',
    partlyRight: 'Correcte en part',
    wrong: 'Incorrecte',
    anyNumber: 'Qualsevol nombre',
    within: 'Tolerància',
  },
  hi: {
    readAs: 'ऐसे पढ़ा गया:',
    noNumber: 'इसे संख्या के रूप में नहीं पढ़ा जा सकता।',
    noExpression: 'इसे व्यंजक के रूप में नहीं पढ़ा जा सकता।',
    lookAt: 'यह देखें:',
    fraction: 'भिन्न तभी मान्य है जब भिन्न माँगी गई हो।',
    right: 'सही',
    partlyRight: 'आंशिक रूप से सही',
    wrong: 'गलत',
    anyNumber: 'कोई भी संख्या',
    within: 'मान्य अंतर',
  },
  ar: {
    readAs: 'قُرئت هكذا:',
    noNumber: 'تتعذّر قراءة هذا كعدد.',
    noExpression: 'تتعذّر قراءة هذا كتعبير رياضي.',
    lookAt: 'راجع:',
    fraction: 'لا يُحتسب الكسر إلا إذا طُلب كسر.',
    right: 'صحيح',
    partlyRight: 'صحيح جزئيًا',
    wrong: 'خطأ',
    anyNumber: 'أي عدد',
    within: 'الفرق المسموح',
  },
};

/** The words of blanks, in the language of the page's other words. */
export function typedWords(words: Words): TypedWords {
  return ownWords(words, TRANSLATIONS) ?? en;
}
