import { expect, test } from 'vitest';
import { isAiken } from '#quiz/import/aiken.ts';
import { isGift } from '#quiz/import/gift/index.ts';

const kindsOf = (text) => [isAiken(text) && 'Aiken', isGift(text) && 'GIFT'].filter(Boolean);

test.each([
  'Sky? {=blue ~red}',
  'The sky is blue.{T}',
  'Why is the sky blue? {}',
  'What is the capital of Peru? {Lima}',
  '2+2={#4}',
  'It costs ${=5 ~6}.',
  'Question: which one?\nText: this. {=a ~b}',
  '// Notes\n$CATEGORY: Optics\n\nA passage.',
  `::Picture::[html]<img src\\="data:image/png;base64,${'A'.repeat(70_000)}">{T}`,
  `[html]<img src\\="data:image/png;base64,${'A'.repeat(70_000)}">{T}`,
])('text %# is GIFT', (text) => expect(kindsOf(text)).toEqual(['GIFT']));

test.each([
  'Sky?\nA. blue\nB. red\nANSWER: A',
  'Is {x} a set, or not? {}\rA) yes\rB) no\rANSWER: B',
])('%j is Aiken', (text) => expect(kindsOf(text)).toEqual(['Aiken']));

test.each([
  '',
  'Dear all,\n\nA. Smith and\nB. Jones will answer: soon.',
  '# GIFT\n\nWrite this.\n\n```\nSky? {=blue ~red}\n```\n\nThen import it.',
  `${'Some prose.\n'.repeat(40)}Sky?\nA. blue\nB. red\nANSWER: A`,
  'function f() {}\n\nconst a = {};',
  'class Shape {\n  ~Shape() = default;\n};',
  'echo ${#1}',
  '::selection { color: red }\n::before { top: 0 }',
  'We see that \\vec{F}\nis a force, and so is A^{T}',
  'type: FillIn\ntext: Sky? {=blue}\nitems: {}',
  'type: Text\ntext: |\n  Sky?\n  A. blue\n  B. red\n  ANSWER: A',
  '{"text": "Sky? {=blue ~red}"}',
  '<?xml version="1.0"?><quiz>{1:SA:=a}</quiz>',
  'Question,A,B,Answer\nSky? {=a},blue,red,A',
  'id;question;key\n1;"Sky?\nA. blue\nB. red\nANSWER: A\n";A',
])('%j is neither', (text) => expect(kindsOf(text)).toEqual([]));
