import { posix } from 'node:path';
import { CellText, readFormats } from './cells.ts';
import { type Book, rowsOf } from './sheet-rows.ts';
import { type Sheet, TABLE_LIMITS, UnreadableTable } from './table.ts';
import { type Attributes, damaged, tooLarge, WorkbookZip } from './workbook-zip.ts';

const [ZIP, OLD_OFFICE] = ['504b0304', 'd0cf11e0'];

/** Of any kind, also one that `sheetsOf` refuses. */
export function isWorkbook(bytes: Buffer): boolean {
  return [ZIP, OLD_OFFICE].includes(bytes.toString('hex', 0, 4));
}

/** Names a spreadsheet that is not read. */
export function otherFormatOf(bytes: Buffer): string | undefined {
  if (bytes.toString('hex', 0, 4) === OLD_OFFICE)
    return 'an old Office file, such as an .xls workbook, or one with a password';
  if (!isWorkbook(bytes)) return undefined;
  const holds = (text: string): boolean => bytes.includes(text, 0, 'latin1');
  if (bytes.subarray(0, 200).includes('opendocument.spreadsheet')) return 'an .ods workbook';
  if (holds('xl/workbook.bin')) return 'an .xlsb workbook';
  return holds('Index/Document.iwa') ? 'a Numbers workbook' : undefined;
}

export async function sheetsOf(bytes: Buffer): Promise<Sheet[]> {
  const unread = (format: string): UnreadableTable =>
    new UnreadableTable(`It is ${format}. Save it as .xlsx or as CSV.`);
  const other = otherFormatOf(bytes);
  if (other) throw unread(other);
  const zip = await WorkbookZip.open(bytes);
  const main = (await linksOf(zip, '')).find(({ type }) => type === 'officeDocument')?.path;
  if (!main?.includes('workbook'))
    throw unread(zip.has('content.xml') ? 'an .ods workbook' : 'a zip that holds no workbook');

  const links = await linksOf(zip, main);
  const pathOf = (wanted: string): string | undefined =>
    links.find(({ type }) => type === wanted)?.path;
  const book: Book = {
    zip,
    texts: await readTexts(zip, pathOf('sharedStrings')),
    formats: await readFormats(zip, pathOf('styles')),
    countsFrom1904: false,
    textLength: 0,
  };
  const listed: Attributes[] = [];
  await zip.read(main, {
    open(name, attributes) {
      if (name === 'workbookPr') book.countsFrom1904 ||= /1|true/.test(attributes.date1904 ?? '');
      if (name === 'sheet' && listed.push(attributes) > TABLE_LIMITS.sheets)
        throw tooLarge(`${TABLE_LIMITS.sheets} sheets`);
    },
  });

  const sheets = new Map<string, Sheet>();
  for (const attributes of listed) {
    const [, id] = Object.entries(attributes).find(([key]) => key.endsWith(':id')) ?? [];
    const link = links.find((each) => each.id === id);
    if (!link) throw damaged('a sheet is missing');
    if (link.type !== 'worksheet' || sheets.has(link.path.toLowerCase())) continue;
    sheets.set(link.path.toLowerCase(), {
      name: (attributes.name ?? '').slice(0, 100),
      isHidden: (attributes.state ?? 'visible') !== 'visible',
      hasPictures: (await linksOf(zip, link.path)).some(({ type }) => type === 'drawing'),
      rows: () => rowsOf(book, link.path),
    });
  }
  return [...sheets.values()];
}

interface Link {
  id: string;
  type: string;
  path: string;
}

/** The other files that one file of the workbook uses. */
async function linksOf(zip: WorkbookZip, owner: string): Promise<Link[]> {
  const { dir, base } = posix.parse(owner);
  const list = posix.join(dir, '_rels', `${base}.rels`);
  const links: Link[] = [];
  if (!zip.has(list)) return links;
  await zip.read(list, {
    open(_, { Id: id, Type = '', Target = '', TargetMode }) {
      if (id === undefined || TargetMode === 'External') return;
      const path = posix.resolve('/', dir, Target.slice(0, 255)).slice(1);
      if (links.push({ id, type: posix.basename(Type), path }) > TABLE_LIMITS.zipEntries)
        throw tooLarge(`${TABLE_LIMITS.zipEntries} parts`);
    },
  });
  return links;
}

/** Cells name their texts by a place in this list. */
async function readTexts(zip: WorkbookZip, path: string | undefined): Promise<string[]> {
  const texts: string[] = [];
  if (path === undefined || !zip.has(path)) return texts;
  const cell = new CellText();
  let length = 0;
  await zip.read(path, {
    open: cell.open,
    text: cell.text,
    close(name) {
      cell.close(name);
      if (name !== 'si') return;
      const text = cell.take();
      length += text.length;
      if (texts.push(text) > TABLE_LIMITS.listEntries || length > TABLE_LIMITS.textLength)
        throw tooLarge('a million texts, or 32 MB of them');
    },
  });
  return texts;
}
