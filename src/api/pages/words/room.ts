import { ownWords, type Words } from './index.ts';

const en = {
  recorded:
    'To settle disputes, the exam records when you save each answer, when you leave this page or lose the connection, and your network address and browser.',
  announcements: 'Announcements',
  paused: 'The exam is paused',
  clockStopped:
    'Your clock has stopped. Keep this page open: the questions come back by themselves.',
  resumed: 'The exam goes on.',
  moreTime: 'You have been given more time.',
  needsSeb: 'This exam opens only in Safe Exam Browser, which must be installed on this device.',
  openSeb: 'Open in Safe Exam Browser',
  wrongSeb:
    'This Safe Exam Browser has other settings than the exam asks for. Quit it, and open the link again from your usual browser.',
};

// Hindi and Arabic are machine-translated.
const TRANSLATIONS: Record<string, typeof en> = {
  es: {
    recorded:
      'Para resolver reclamaciones, el examen registra cuándo guardas cada respuesta, cuándo sales de esta página o pierdes la conexión, y tu dirección de red y tu navegador.',
    announcements: 'Avisos',
    paused: 'El examen está en pausa',
    clockStopped: 'Tu reloj se ha parado. No cierres esta página: las preguntas volverán solas.',
    resumed: 'El examen continúa.',
    moreTime: 'Se te ha dado más tiempo.',
    needsSeb:
      'Este examen solo se abre en Safe Exam Browser, que debe estar instalado en este dispositivo.',
    openSeb: 'Abrir en Safe Exam Browser',
    wrongSeb:
      'Este Safe Exam Browser tiene una configuración distinta de la del examen. Ciérralo y vuelve a abrir el enlace desde tu navegador habitual.',
  },
  ca: {
    recorded:
      'Per resoldre reclamacions, l’examen registra quan deses cada resposta, quan surts d’aquesta pàgina o perds la connexió, i la teva adreça de xarxa i el teu navegador.',
    announcements: 'Avisos',
    paused: 'L’examen està en pausa',
    clockStopped:
      'El teu rellotge s’ha aturat. No tanquis aquesta pàgina: les preguntes tornaran soles.',
    resumed: 'L’examen continua.',
    moreTime: 'Se t’ha donat més temps.',
    needsSeb:
      'Aquest examen només s’obre a Safe Exam Browser, que ha d’estar instal·lat en aquest dispositiu.',
    openSeb: 'Obre a Safe Exam Browser',
    wrongSeb:
      'Aquest Safe Exam Browser té una configuració diferent de la de l’examen. Tanca’l i torna a obrir l’enllaç des del teu navegador habitual.',
  },
  hi: {
    recorded:
      'विवाद सुलझाने के लिए परीक्षा यह दर्ज करती है कि आपने हर उत्तर कब सहेजा, आप इस पेज से कब हटे या कनेक्शन कब टूटा, और आपका नेटवर्क पता और ब्राउज़र क्या है।',
    announcements: 'घोषणाएँ',
    paused: 'परीक्षा रोकी गई है',
    clockStopped: 'आपकी घड़ी रुक गई है। यह पेज खुला रखें: प्रश्न अपने आप वापस आ जाएँगे।',
    resumed: 'परीक्षा फिर से चल रही है।',
    moreTime: 'आपको और समय दिया गया है।',
    needsSeb: 'यह परीक्षा केवल Safe Exam Browser में खुलती है, जो इस डिवाइस पर इंस्टॉल होना चाहिए।',
    openSeb: 'Safe Exam Browser में खोलें',
    wrongSeb:
      'इस Safe Exam Browser की सेटिंग परीक्षा की सेटिंग से अलग है। इसे बंद करें और अपने सामान्य ब्राउज़र से लिंक फिर खोलें।',
  },
  ar: {
    recorded:
      'للفصل في الاعتراضات، يسجّل الاختبار وقت حفظ كل إجابة، ووقت مغادرتك هذه الصفحة أو انقطاع اتصالك، وعنوان شبكتك ومتصفحك.',
    announcements: 'الإعلانات',
    paused: 'الاختبار متوقف مؤقتًا',
    clockStopped: 'توقفت ساعتك. أبقِ هذه الصفحة مفتوحة: ستعود الأسئلة تلقائيًا.',
    resumed: 'استؤنف الاختبار.',
    moreTime: 'مُنحت وقتًا إضافيًا.',
    needsSeb: 'لا يُفتح هذا الاختبار إلا في Safe Exam Browser، ويجب أن يكون مثبتًا على هذا الجهاز.',
    openSeb: 'افتح في Safe Exam Browser',
    wrongSeb:
      'إعدادات Safe Exam Browser هذا تختلف عن إعدادات الاختبار. أغلقه وافتح الرابط من جديد من متصفحك المعتاد.',
  },
};

/** The words of invigilation, in the language of the page's other words. */
export function roomWords(words: Words): typeof en {
  return ownWords(words, TRANSLATIONS) ?? en;
}
