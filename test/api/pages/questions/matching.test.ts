import { h } from 'preact';
import { renderToString } from 'preact-render-to-string';
import { expect, test } from 'vitest';
import { matchingPage } from '../../../../src/api/pages/questions/matching.tsx';

function offered(texts: string[]) {
  const right = texts.map((text, index) => ({ id: `r${index}`, text }));
  const question = { id: 1, labels: [], left: [{ id: 'l', text: 'Row' }], right };
  const html = renderToString(h(matchingPage.Controls, { question, words: { choose: '' } }));
  return [...html.matchAll(/<option value="r\d" dir="auto">([^<]*)/g)].map(([, text]) => text);
}

test('a dropdown shows what its Markdown means, and not its escapes', () => {
  expect(offered(['\\$\\_GET', '2 \\* 3'])).toEqual(['$_GET', '2 * 3']);
});

test('an item that suits several rows is offered once', () => {
  expect(offered(['Noun', 'Verb', 'Noun'])).toEqual(['Noun', 'Verb']);
  expect(offered(['·x·', '·x·', 'y'])).toEqual(['1', '2. y']);
});
