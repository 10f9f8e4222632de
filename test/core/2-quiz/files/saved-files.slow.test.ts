import { symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { strToU8, type Zippable, zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { unzipQuiz } from '#quiz/files/zip.ts';
import { readQuizFolder } from '../../../../src/cli/quiz-folder.ts';
import { folderWith } from '../../../support/command.ts';
import { inFolder, quizOf } from '../../../support/quizzes.ts';
import { lint, load } from '../../../support/variants.ts';

const CLEAN = quizOf({
  café: {
    type: 'OpenQuestion',
    text: '“Col·lecció” – 5 € for $word.\n\nSecond paragraph.\n',
    script: '# Año\nword = """l’été\nend"""\n',
  },
});

const saveAs = (save: (text: string) => string | Buffer) =>
  Object.fromEntries(Object.entries(CLEAN).map(([path, text]) => [path, save(text)]));

const zipOf = (files: Record<string, string>, extra: Zippable = {}) => {
  const entries = Object.entries(files).map(([path, text]) => [path, strToU8(text)]);
  return Buffer.from(zipSync({ ...Object.fromEntries(entries), ...extra }));
};

describe('encodings and line ends', () => {
  test.for([
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['CR', (text) => text.replaceAll('\n', '\r')],
    ['UTF-16 LE', (text) => iconv.encode(text, 'utf-16le', { addBOM: true })],
    ['UTF-16 BE', (text) => iconv.encode(text, 'utf-16be', { addBOM: true })],
    ['UTF-16 without a mark', (text) => iconv.encode(text, 'utf-16le')],
    [
      'Windows-1252 and CRLF',
      (text) => iconv.encode(text.replaceAll('\n', '\r\n'), 'windows-1252'),
    ],
  ] as const)('files with %s load as the clean ones do', ([, save]) => {
    expect(load(saveAs(save))).toEqual(load(CLEAN));
  });

  test.for([
    [
      'two encodings',
      Buffer.concat([Buffer.from('type: OpenQuestion\ntext: é\n#'), Buffer.of(0xe9)]),
      /mixes UTF-8/,
    ],
    [
      'a Chinese code page',
      iconv.encode('type: OpenQuestion\ntext: 什么是质数', 'gbk'),
      /code page/,
    ],
    ['a NUL', Buffer.from('type: OpenQuestion\ntext: a\0b'), /control character/],
    ['an escaped NUL', Buffer.from('type: OpenQuestion\ntext: "a\\0b"'), /NUL/],
  ] as const)('a file with %s is refused with its line', async ([, content, cause]) => {
    expect(await lint({ ...CLEAN, 'café.yml': content })).toMatchObject([
      { severity: 'error', file: 'café.yml', line: 2, message: expect.stringMatching(cause) },
    ]);
  });
});

describe('limits on YAML', () => {
  const laughs = ['a: &a [x, x, x, x, x, x, x, x, x]'];
  for (const [name, inner] of ['ba', 'cb', 'dc', 'ed', 'fe', 'gf']) {
    laughs.push(`${name}: &${name} [${Array(9).fill(`*${inner}`).join(', ')}]`);
  }

  test.for([
    ['an alias bomb', laughs.join('\n'), /alias/i],
    ['an alias in itself', 'a: &a [*a]', /alias/i],
    [
      'aliases of a long text',
      `a: &a ${'x'.repeat(19_000)}\nb: [${Array(50).fill('*a').join(', ')}]`,
      /repeat too much/,
    ],
    ['deep nesting', `a: ${'['.repeat(100_000)}`, /32 levels/],
    [
      'very many keys',
      Array.from({ length: 60_000 }, (_, n) => `k${n}: 1`).join('\n'),
      /250000 YAML tokens/,
    ],
    ['a huge file', `a: ${'x'.repeat(1_100_000)}`, /1 MB|1024 kB/],
  ] as const)('%s is refused', async ([, yaml, cause]) => {
    expect(await lint({ ...CLEAN, 'café.yml': yaml })).toMatchObject([
      { severity: 'error', message: expect.stringMatching(cause) },
    ]);
  });

  test('a few aliases are fine', () => {
    const yaml =
      'type: FillIn\ntext: T\ncontext: A B\nitems:\n  A: &blank {correct: x}\n  B: {<<: *blank, trim: no}';
    const { definition } = load({ ...CLEAN, 'café.yml': yaml }).questions[0];
    expect(definition).toMatchObject({ items: { B: { correct: 'x', trim: false } } });
  });
});

describe('zips', () => {
  test("Finder's clutter, decomposed names and Windows's backslashes change nothing", async () => {
    const files = Object.entries(inFolder('sample.pbm/en', CLEAN)).map(([path, text]) => [
      path.replaceAll('/', '\\').normalize('NFD'),
      text,
    ]);
    const clutter = {
      '__MACOSX/sample.pbm/en/._quiz.yml': 'x',
      'sample.pbm/.DS_Store': 'x',
      'sample.pbm\\en\\': '',
    };
    const unzipped = await unzipQuiz(zipOf({ ...Object.fromEntries(files), ...clutter }));
    expect(load(Object.fromEntries(unzipped))).toEqual(load(inFolder('sample.pbm/en', CLEAN)));
  });

  const link = [strToU8('/etc/passwd'), { os: 3, attrs: 0o120777 << 16 }] as Zippable[string];
  const many = Object.fromEntries(Array.from({ length: 12_001 }, (_, n) => [`${n}.txt`, '']));
  const damaged = zipOf({}, { 'quiz.yml': [strToU8('title: abcdef'), { level: 0 }] });
  damaged[damaged.indexOf('abcdef')] = 0x41;

  test.for([
    ['a path that climbs', () => zipOf({ 'en/../../x.yml': '' }), /leads out of the quiz/],
    ['an absolute path', () => zipOf({ 'C:\\x.yml': '' }), /leads out of the quiz/],
    ['a link', () => zipOf({}, { 'q.yml': link }), /is a link/],
    ['too many files', () => zipOf(many), /at most 12000 files/],
    ['a bomb', () => zipOf({}, { 'zeros.png': new Uint8Array(21 * 2 ** 20) }), /at most 20 MB/],
    ['a flipped bit', () => damaged, /quiz.yml is damaged/],
    ['no zip at all', () => Buffer.from('title: Not a zip'), /not a readable zip/],
  ] as const)('a zip with %s is refused', async ([, zip, cause]) => {
    await expect(unzipQuiz(zip())).rejects.toThrow(cause);
  });
});

describe('folders', () => {
  test('a link to a file of the quiz is followed', async () => {
    const folder = await folderWith({ 'en/a.py': 'x = 1', 'ca/quiz.yml': '', '.git/config': '' });
    await symlink('../en/a.py', join(folder, 'ca/a.py'));
    const files = await readQuizFolder(folder);
    expect([...files.keys()].sort()).toEqual(['ca/a.py', 'ca/quiz.yml', 'en/a.py']);
    expect(String(files.get('ca/a.py'))).toBe('x = 1');
  });

  test('a link out of the quiz is refused', async () => {
    const folder = await folderWith({ 'quiz/quiz.yml': '', 'private.txt': 'secret' });
    await symlink('../private.txt', join(folder, 'quiz/a.yml'));
    await expect(readQuizFolder(join(folder, 'quiz'))).rejects.toThrow(
      /"a.yml" is a link that leads out/,
    );
  });
});
