import { zipSync } from 'fflate';

/** A number with a format is `{ value, format }`, and `{ xml }` is the rest of a cell's element. */
type Cell = string | number | { value: number; format: string | number } | { xml: string };

const escaped = (text: string) => text.replace(/[&<"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const linksOf = (links: string[][]) =>
  `<Relationships>${links.map(([type, target], id) => `<Relationship Id="r${id}" Type="urn:x/${type}" Target="${target}"/>`).join('')}</Relationships>`;

/** A workbook of sheets, each of rows or of their XML. One whose name starts with a dot is hidden. */
export function xlsx(sheets: Record<string, Cell[][] | string>): Buffer {
  const texts: string[] = [];
  const formats: (string | number)[] = [0];
  const restOf = (cell: Cell) => {
    if (typeof cell === 'string') return `t="s"><v>${texts.push(cell) - 1}</v>`;
    if (typeof cell === 'number') return `><v>${cell}</v>`;
    return 'xml' in cell ? cell.xml : `s="${formats.push(cell.format) - 1}"><v>${cell.value}</v>`;
  };
  const rowOf = (cells: Cell[], index: number) =>
    `<row r="${index + 1}">${cells.map((cell, column) => (cell === '' ? '' : `<c r="${String.fromCharCode(65 + column)}${index + 1}" ${restOf(cell)}</c>`)).join('')}</row>`;
  const names = Object.keys(sheets);
  const files = Object.fromEntries(
    Object.values(sheets).map((rows, id) => [
      `xl/sheet${id}.xml`,
      `<worksheet><sheetData>${typeof rows === 'string' ? rows : rows.map(rowOf).join('')}</sheetData></worksheet>`,
    ]),
  );
  const own = formats.map((format, index) =>
    typeof format === 'string'
      ? `<numFmt numFmtId="${200 + index}" formatCode="${escaped(format)}"/>`
      : '',
  );
  const styles = formats.map(
    (format, index) => `<xf numFmtId="${typeof format === 'string' ? 200 + index : format}"/>`,
  );
  Object.assign(files, {
    '_rels/.rels': linksOf([['officeDocument', 'xl/workbook.xml']]),
    'xl/_rels/workbook.xml.rels': linksOf([
      ...names.map((_, id) => ['worksheet', `sheet${id}.xml`]),
      ['sharedStrings', 'texts.xml'],
      ['styles', '/xl/styles.xml'],
    ]),
    'xl/workbook.xml': `<workbook><sheets>${names.map((name, id) => `<sheet name="${name}" r:id="r${id}" state="${name.startsWith('.') ? 'hidden' : 'visible'}"/>`).join('')}</sheets></workbook>`,
    'xl/texts.xml': `<sst>${texts.map((text) => `<si><t>${escaped(text)}</t></si>`).join('')}</sst>`,
    'xl/styles.xml': `<styleSheet><numFmts>${own.join('')}</numFmts><cellXfs>${styles.join('')}</cellXfs></styleSheet>`,
  });
  const entries = Object.entries(files).map(([path, text]) => [path, Buffer.from(text)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level: 1 }));
}
