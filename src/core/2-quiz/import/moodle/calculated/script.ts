import { Unsupported } from '../../limits.ts';
import type { Column } from './data-set.ts';
import { DEFINED_NAMES, withDefinitions } from './definitions.ts';
import { translate } from './formula.ts';

export const MOST_FORMULAS = 500;

/** Python's keywords, and the names that a script uses or is given. */
const RESERVED = [
  'False None True and as assert async await break class continue def del elif else except finally',
  'for from global if import in is lambda nonlocal not or pass raise return try while with yield',
  'abs bool float int isinstance max min str math random seed all_different Decimal ROUND_HALF_UP rows',
].flatMap((line) => line.split(' '));

/** The Python of one question, which grows as its texts ask for values. */
export class Script {
  readonly #taken = new Set([...RESERVED, ...DEFINED_NAMES]);
  readonly #variables = new Map<string, Column & { python: string }>();
  readonly #nameOfCode = new Map<string, string>();

  constructor(
    columns: Column[],
    private readonly note: (message: string) => void,
  ) {
    for (const column of columns)
      this.#variables.set(column.name, { ...column, python: this.#newName(column.name) });
  }

  /** The reference that shows one of Moodle's variables, if there is such a one. */
  variable(name: string): string | undefined {
    const found = this.#variables.get(name);
    return found && referenceTo(found.python, found.decimals);
  }

  /** A formula as Python. */
  code(formula: string): string {
    const code = translate(formula, (name) => this.#variables.get(name)?.python);
    if (code.includes('^'))
      this.note(
        'As in Moodle, ^ in a formula is "exclusive or". For a power, write ** in the script.',
      );
    return code;
  }

  /** Assigns the code to a name that starts with `stem`, once. */
  assign(stem: string, code: string): string {
    const name = this.#nameOfCode.get(code) ?? this.#newName(stem);
    if (this.#nameOfCode.set(code, name).size > MOST_FORMULAS)
      throw new Unsupported(`It has more than ${MOST_FORMULAS} formulas.`);
    return name;
  }

  get source(): string {
    const assignments = [...this.#nameOfCode].map(([code, name]) => `${name} = ${code}\n`);
    return withDefinitions([this.#draw(), assignments.join('')].filter(Boolean).join('\n'));
  }

  #draw(): string {
    const columns = [...this.#variables.values()];
    const [first] = columns;
    if (!first) return '';
    const rows = first.values.map((_, row) => {
      const cells = columns.map(({ values }) => values[row]).join(', ');
      return `    ${columns.length > 1 ? `(${cells})` : cells},\n`;
    });
    const names = columns.map(({ python }) => python).join(', ');
    return `rows = [\n${rows.join('')}]\n${names} = random.choice(rows)\n`;
  }

  #newName(wanted: string): string {
    const ascii = wanted.slice(0, 40).normalize('NFKD').replace(/\p{M}/gu, '').replace(/\W+/g, '_');
    const stem = /^[a-z]/i.test(ascii) ? ascii : `x${ascii.replace(/^_$/, '')}`;
    let name = stem;
    for (let count = 2; this.#taken.has(name); count++) name = `${stem}_${count}`;
    this.#taken.add(name);
    return name;
  }
}

export function referenceTo(name: string, decimals?: number): string {
  return `\${${name}${decimals === undefined ? '' : `:.${decimals}f`}}`;
}
