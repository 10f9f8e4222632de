import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UnreadableTable } from '#platform/tables/table.ts';
import { sheetsOf } from '#platform/tables/workbook.ts';
import { countTurns } from '../../../support/turns.ts';
import { xlsx } from '../../../support/workbooks.ts';

async function read(bytes: Buffer) {
  const rows = [];
  for (const sheet of await sheetsOf(bytes)) for await (const row of sheet.rows()) rows.push(row);
  return rows;
}

const inline = (xml: string) => `<c t="inlineStr"><is>${xml}</is></c>`;

test('a cell reads as it is shown', async () => {
  const raised = '<r><t>10</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>-3</t></r>';
  const cells = [
    ['a & <b>_x000D_\nc', 'a & <b>\nc'],
    ['', ''],
    [0.1 + 0.2, '0.3'],
    [202612345678, '202612345678'],
    [{ value: 7, format: '000' }, '007'],
    [{ value: 0.25, format: 9 }, '25%'],
    [{ value: 1 / 3, format: 12 }, '1/3'],
    [{ value: 46025, format: 16 }, '3-Jan'],
    [{ xml: 't="b"><v>1</v>' }, 'TRUE'],
    [{ xml: '><f>2*3</f><v>6</v>' }, '6'],
    [{ xml: '><f>2*3</f><v/>' }, '#N/A'],
    [{ xml: `t="inlineStr"><is>${raised}<rPh><t>sound</t></rPh></is>` }, '10⁻³'],
  ] as const;
  const [row] = await read(xlsx({ One: [cells.map(([cell]) => cell)] }));
  expect(row.cells).toEqual(cells.map(([, shown]) => shown));
});

test('formatted empty rows are passed over, in turns', async () => {
  const empty = '<row r="1" s="1"><c r="A1" s="1"/><c r="B1" s="1"/></row>'.repeat(200_000);
  const bytes = xlsx({ One: `${empty}<row r="1048576">${inline('<t>last</t>')}</row>` });
  const { result, turns } = await countTurns(() => read(bytes));
  expect(result).toEqual([{ line: 1_048_576, cells: ['last'] }]);
  expect(turns).toBeGreaterThan(100);
});

function withStatedSize(size: number) {
  const bytes = xlsx({ One: [Array.from({ length: 20 }, () => 1)] });
  bytes.writeUInt32LE(size, bytes.indexOf('PK\x01\x02') + 24);
  return bytes;
}

test.for([
  ['that unpacks to a gigabyte', () => withStatedSize(2 ** 30), /256 MB/],
  ['that hides its size', () => withStatedSize(10), /damaged/],
  ['with an endless cell', () => xlsx({ One: `<row><c><v>${'1'.repeat(2e6)}` }), /one cell/],
  ['with endless nesting', () => xlsx({ One: '<a>'.repeat(100) }), /nested/],
  [
    'with far cells',
    () => xlsx({ One: '<row><c r="ZZZ1"><v>1</v></c></row>'.repeat(2000) }),
    /32 MB/,
  ],
  ['that is cut short', () => xlsx({ One: [['a']] }).subarray(0, 300), /damaged/],
] as const)('a workbook %s is refused', async ([, make, cause]) => {
  const drain = async () => {
    for (const sheet of await sheetsOf(make()))
      for await (const row of sheet.rows()) row.cells = [];
  };
  await expect(drain()).rejects.toThrow(cause);
});

test('a damaged workbook is refused, or reads as it did', async () => {
  const sound = xlsx({ One: [['name', 1.5]] });
  await fc.assert(
    fc.asyncProperty(fc.nat(sound.length - 1), fc.nat(255), async (place, byte) => {
      const bytes = Buffer.from(sound).fill(byte, place, place + 1);
      const rows = await read(bytes).catch(
        (error) => void expect(error).toBeInstanceOf(UnreadableTable),
      );
      if (rows) expect(rows.map(({ cells }) => cells)).toEqual([['name', '1.5']]);
    }),
  );
});
