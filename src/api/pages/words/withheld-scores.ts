import { ownWords, type Words } from './index.ts';

const en = {
  on_release: 'Your answers are stored. Your score will be shown once your teacher releases it.',
  after_close:
    'Your answers are stored. Your score will be shown once the exam has closed for everyone.',
  backToSite: 'Back to your institute’s site',
};

export type WithheldWords = typeof en;

// Hindi and Arabic are machine-translated.
const TRANSLATIONS: Record<string, WithheldWords> = {
  es: {
    on_release:
      'Tus respuestas están guardadas. Verás tu puntuación cuando tu docente la publique.',
    after_close:
      'Tus respuestas están guardadas. Verás tu puntuación cuando el examen se haya cerrado para todos.',
    backToSite: 'Volver al sitio de tu centro',
  },
  ca: {
    on_release:
      'Les teves respostes estan desades. Veuràs la puntuació quan el teu docent la publiqui.',
    after_close:
      'Les teves respostes estan desades. Veuràs la puntuació quan l’examen s’hagi tancat per a tothom.',
    backToSite: 'Torna al lloc del teu centre',
  },
  hi: {
    on_release: 'आपके उत्तर सहेज लिए गए हैं। शिक्षक के जारी करने पर आपके अंक दिखाए जाएँगे।',
    after_close: 'आपके उत्तर सहेज लिए गए हैं। परीक्षा सभी के लिए बंद होने पर आपके अंक दिखाए जाएँगे।',
    backToSite: 'अपने संस्थान की साइट पर लौटें',
  },
  ar: {
    on_release: 'حُفظت إجاباتك. ستظهر درجتك عندما يعلنها معلّمك.',
    after_close: 'حُفظت إجاباتك. ستظهر درجتك بعد إغلاق الاختبار للجميع.',
    backToSite: 'العودة إلى موقع مؤسستك',
  },
};

/** What is said in place of a score, in the language of the page's other words. */
export function withheldWords(words: Words): WithheldWords {
  return ownWords(words, TRANSLATIONS) ?? en;
}
