import { ownWords, type Words } from './index.ts';

const en = {
  on_release: 'Your score will be shown once your teacher releases it.',
  after_close: 'Your score will be shown once the exam has closed for everyone.',
  backToSite: 'Back to your institute’s site',
};

export type WithheldWords = typeof en;

// Hindi and Arabic are machine-translated.
const TRANSLATIONS: Record<string, WithheldWords> = {
  es: {
    on_release: 'Verás tu puntuación cuando tu docente la publique.',
    after_close: 'Verás tu puntuación cuando el examen se haya cerrado para todos.',
    backToSite: 'Volver al sitio de tu centro',
  },
  ca: {
    on_release: 'Veuràs la puntuació quan el teu docent la publiqui.',
    after_close: 'Veuràs la puntuació quan l’examen s’hagi tancat per a tothom.',
    backToSite: 'Torna al lloc del teu centre',
  },
  hi: {
    on_release: 'शिक्षक के जारी करने पर आपके अंक दिखाए जाएँगे।',
    after_close: 'परीक्षा सभी के लिए बंद होने पर आपके अंक दिखाए जाएँगे।',
    backToSite: 'अपने संस्थान की साइट पर लौटें',
  },
  ar: {
    on_release: 'ستظهر درجتك عندما يعلنها معلّمك.',
    after_close: 'ستظهر درجتك بعد إغلاق الاختبار للجميع.',
    backToSite: 'العودة إلى موقع مؤسستك',
  },
};

/** What is said in place of a score, in the language of the page's other words. */
export function withheldWords(words: Words): WithheldWords {
  return ownWords(words, TRANSLATIONS) ?? en;
}
