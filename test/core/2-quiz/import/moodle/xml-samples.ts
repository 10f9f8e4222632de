import { Bank } from '#quiz/import/bank.ts';
import { readMoodleXml } from '#quiz/import/moodle/xml.ts';
import { readXml } from '#quiz/import/xml.ts';

export const text = (name: string, html: string, more = '') =>
  `<${name}><text><![CDATA[${html}]]></text>${more}</${name}>`;

export const answer = (html: string, fraction: number | string, more = '') =>
  `<answer fraction="${fraction}"><text><![CDATA[${html}]]></text>${more}</answer>`;

export const question = (type: string, name: string, statement: string, ...parts: string[]) =>
  `<question type="${type}">${text('name', name)}${text('questiontext', statement)}${parts.join('')}</question>`;

export const category = (path: string) =>
  `<question type="category">${text('category', path)}</question>`;

export async function bankOf(...questions: string[]) {
  const bank = new Bank('Bank');
  await readMoodleXml(await readXml(`<quiz>${questions.join('\n')}</quiz>`), bank);
  return bank;
}
