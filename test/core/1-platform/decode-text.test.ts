import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { decodeText, UnreadableText } from '#platform/files/decode-text.ts';

const rosterOf = (names: string[]) =>
  `email,name\n${names.map((name, index) => `s${index}@example.org,${name}\n`).join('')}`;

const WESTERN =
  `José Muñoz, Núria Pujol·la, João Gonçalves, Simões, François Lefèvre, Zoë, Anaïs, Jürgen Weiß,
  Søren Høie, Bjørn Sæther, Åsa Öberg, Väinö Määttä, Guðrún Þórðardóttir, Sigurður, Niccolò, Tõnu Pärn, O’Brien,
  D’Angelo, Sa’id, Miloš, Žaneta, Novotný, Ève, Mª Ángeles, cœur, œil, bœuf, “quoted”, it’s, l’élève, dell’anno,
  Paris—the, 1914–18, 5 m³, x² ± ½, 20 °C, £5, 3 µm, ¿Qué?, ¡Sí!, «très», così, più, è, lunedì, cioè, où,
  Smith–Jones, ação, 2×3÷4, €9, Acme™, ©2020, „Größe“, créée, ÉCOLE, MUÑOZ, …, Note¹, x³yz, a±bi, ñ, §3, 5‰`.split(
    /,\s+/,
  );

test('Western names and signs stay Windows-1252, alone and in any company', () => {
  const staysWestern = (names: string[]) => {
    expect(decodeText(iconv.encode(rosterOf(names), 'windows-1252'))).toBe(rosterOf(names));
  };
  const doubted = (name: string) => {
    try {
      staysWestern([name]);
      return false;
    } catch {
      return true;
    }
  };
  expect(WESTERN.filter(doubted)).toEqual([]);
  staysWestern(WESTERN);
  fc.assert(fc.property(fc.subarray(WESTERN), staysWestern));
});

const OTHERS = [
  ['windows-1250', 'Jiří Dvořák, Věra Němcová, Tomáš Kučera, Kateřina Černá, Přemysl Růžička'],
  ['windows-1250', 'Łukasz Wiśniewski, Michał Dąbrowski, Małgorzata Kamińska, Bożena Zając'],
  ['windows-1250', 'Győző Szűcs, Gergő Tóth, Ivan Petrović, Ana Kovač'],
  ['iso-8859-2', 'Jiří Dvořák, Łukasz Wiśniewski, Michał Dąbrowski'],
  ['windows-1254', 'Ayşe Yılmaz, İbrahim Şahin, Çağrı Erdoğan, Gül Kılıç'],
  ['windows-1257', 'Šarūnas Žukauskas, Jānis Bērziņš'],
  [
    'macintosh',
    'José García, Núria López, Jürgen Müller, François, Ana Muñoz, Björn, María Díaz, Inés Sánchez',
  ],
  ['cp850', 'José Pérez, Jürgen Müller'],
  ['windows-1251', 'Иван Петров, Ольга Смирнова, Яна Ким'],
  ['koi8-r', 'Иван Петров, Ольга Смирнова'],
  ['windows-1253', 'Νίκος Παππάς, Ελένη Δήμου'],
  ['windows-1255', 'דוד כהן, שרה לוי'],
  ['windows-1256', 'محمد علي, فاطمة حسن'],
  ['shift_jis', '山田 太郎, 田中 花子, 佐藤 健, スズキ イチロー, 高橋 愛'],
  ['gbk', '王伟, 李娜, 张秀英, 刘洋'],
  ['big5', '陳怡君, 林志明, 王大同'],
  ['euc-kr', '김민준, 이서연, 박지훈'],
];

test.for(OTHERS)(
  'names in %s are read rightly or refused, and never garbled: %s',
  ([encoding, list]) => {
    const names = list.split(', ');
    const garbled = [names, ...names.map((name) => [name])].flatMap((some) => {
      const bytes = iconv.encode(rosterOf(some), encoding);
      expect(decodeText(bytes, encoding)).toBe(rosterOf(some));
      try {
        return decodeText(bytes) === rosterOf(some) ? [] : [decodeText(bytes)];
      } catch (error) {
        expect(error).toBeInstanceOf(UnreadableText);
        return [];
      }
    });
    expect(garbled).toEqual([]);
  },
);

test.for([
  [
    'windows-1250',
    'Které město leží na řece Vltavě? Vyberte správnou odpověď, protože příští otázka je těžší a může se změnit.',
  ],
  [
    'windows-1251',
    'Какой город является столицей страны? Выберите один правильный ответ из списка, который приведен ниже, и объясните свой выбор.',
  ],
  [
    'shift_jis',
    '日本の首都はどこですか。 次の中から正しいものを一つ選びなさい。 また、その理由を説明してください。 わからないときは、そのままにしてください。',
  ],
])('prose in %s is recognised', ([encoding, text]) => {
  expect(decodeText(iconv.encode(text, encoding))).toBe(text);
});

test('a refusal names the line, the word and the likely encoding', () => {
  const bytes = iconv.encode(rosterOf(['Ann', 'Jiří']), 'windows-1250');
  expect(() => decodeText(bytes)).toThrow(
    expect.objectContaining({ line: 3, message: expect.stringMatching(/windows-1250.*"Jiøí"/) }),
  );
});

test('a stated encoding gives way to Unicode, and must exist', () => {
  expect(decodeText(Buffer.from('Jiří'), 'windows-1250')).toBe('Jiří');
  expect(() => decodeText(Buffer.from([0xe9]), 'base64')).toThrow(/"base64" is not known/);
  expect(() => decodeText(Buffer.from([0xe9]), 'utf-8')).toThrow(/not valid in utf-8/);
});

test('a long text reads the same wherever its pieces meet', () => {
  const unit = fc.constantFrom('\r', '\n', 'é', '😀', 'a');
  const encoding = fc.constantFrom('utf-8', 'utf-16le', 'utf-16be');
  fc.assert(
    fc.property(fc.string({ unit }), fc.nat(12), encoding, (end, short, encoding) => {
      const start = 'a'.repeat(2 ** 16 - short);
      const text = decodeText(iconv.encode(start + end, encoding, { addBOM: true }));
      expect(text.slice(start.length)).toBe(end.replace(/\r+\n|\r/g, '\n'));
    }),
  );
});
