import type { Layout } from '#platform/tables/find-tables.ts';
import { type Row, spellingOf } from '#platform/tables/table.ts';

/** How teachers head each column, as `spellingOf` gives it. An earlier pattern wins. */
const HEADINGS = {
  question: [
    /^(question(text|statement|stem|body)|enunciado|enunciat)$/,
    /^(questions?|ques|qn|preguntas?|pergunta|questao|frage|domanda|soal|परशन)$/,
    /^(q|stem|prompt|statement|problem|text)$/,
  ],
  options: [/^((answer)?(options|choices)|opciones|opcions|opcoes|alternativ[ae]s|optionen)$/],
  key: [
    /^((correct|right)(answers?|ans|options?|opt|choices?|response)?(key|no|number|letter|index)?|(answer|ans)?keys?)$/,
    /^((respuesta|opcion|resposta|opcio)?correc?ta|clave|clau|gabarito|bonnereponse|richtigeantwort|सहउततर)$/,
    /^(answers?|ans|respuesta|resposta|reponse|antwort|jawaban|उततर)$/,
  ],
  marks: [
    /^((positive|correct|max|maximum|total|question)?(marks?|points?|score)(forcorrect(answer)?|perquestion|possible)?|pts|weight(age)?|grade|puntos|puntuacion|punts|pontos|punkte|अक)$/,
  ],
  penalty: [
    /^((penalty|negative|neg|minus|ve|wrong|incorrect)(marks?|marking|points?|score)|marksfor(wrong|incorrect)(answer)?)$/,
    /^(penalty|negative|deduction|penalizacion|penalitzacio|penalite)$/,
  ],
  subject: [
    /^(subject|subjectname|materia|asignatura|वषय)$/,
    /^(topic|category|section|chapter|tema)$/,
  ],
  explanation: [
    /^((answer)?explanation|(general)?feedback|rationale|explicacion?|solution|solucion?)$/,
  ],
  type: [/^((question|q)?type|tipo|tipus)$/],
  title: [/^((question)?(title|name)|titulo)$/],
};
export type Field = keyof typeof HEADINGS;

const OPTION =
  /^(?:(?:answer)?(?:option|choice)|opt|op|answer|ans|alternativ[ae]|opcion?|opcao|respuesta|antwort|वकलप)?([a-j]|\d\d?|i{2,3}|iv)(?:text)?$/;
const WRONG_OPTION = /^(wrong|incorrect|distract[oe]r)(answer|option|choice)?([a-j]|\d)?$/;
const NUMBERING = /^((s|sl|sr|serial|q|question)?(no|num|number|id)|sn|n|q|question|)$/;
const MOST_COLUMNS = 200;

export interface Columns extends Layout {
  at: Partial<Record<Field, number>>;
  /** One for each option, in the order of their letters or numbers. */
  options: number[];
  /** If there are such, the key's cell holds the right option itself. */
  wrongOptions: number[];
  headings: string[];
}

export function columnsOf(top: Row[]): Columns | undefined {
  return top
    .map(readHeader)
    .filter(({ at, fit }) => at.question !== undefined && fit > 1)
    .sort((a, b) => b.fit - a.fit)[0];
}

function readHeader({ line, cells }: Row): Columns {
  const spellings = cells.slice(0, MOST_COLUMNS).map(
    // Without their signs, these would be "Question" and "Marks".
    (cell) =>
      /#\s*$/.test(cell)
        ? 'no'
        : /^\s*-\s*marks|\(\s*(-|-ve|negative|wrong)\s*\)/i.test(cell)
          ? 'penalty'
          : spellingOf(cell),
  );
  const at: Columns['at'] = {};
  for (const [field, patterns] of Object.entries(HEADINGS)) {
    const column = patterns
      .map((pattern) => spellings.findIndex((spelling) => pattern.test(spelling)))
      .find((index) => index >= 0);
    if (column !== undefined) at[field as Field] = column;
  }
  const matching = (pattern: RegExp): number[] =>
    spellings.flatMap((spelling, column) => (pattern.test(spelling) ? [column] : []));
  const labelOf = (column: number): string => OPTION.exec(spellings[column] ?? '')?.[1] ?? '';
  const options = [...matching(OPTION), ...matching(/^(option|choice)$/)].sort((a, b) =>
    labelOf(a).localeCompare(labelOf(b), 'en', { numeric: true }),
  );
  // One heading that is merged across the options leaves the others empty.
  if (at.options !== undefined && options.length === 0 && spellings[at.options + 1] === '') {
    for (let column = at.options; column === at.options || spellings[column] === ''; column++)
      options.push(column);
  }
  if (options.length > 0) delete at.options;
  const wrongOptions = matching(WRONG_OPTION);
  if (at.key === undefined && /^solu[ct]io/.test(spellings[at.explanation ?? -1] ?? '')) {
    at.key = at.explanation;
    delete at.explanation;
  }
  const fit = Object.keys(at).length + options.length + wrongOptions.length;
  return { line, fit, at, options, wrongOptions, headings: cells };
}

/** The columns of a row that hold something which is not read, apart from the questions' numbers. */
export function unreadIn({ cells }: Row, columns: Columns): number[] {
  const read = new Set([...Object.values(columns.at), ...columns.options, ...columns.wrongOptions]);
  return cells.flatMap((cell, column) => {
    if (read.has(column) || cell.trim() === '') return [];
    const isNumbering =
      column < (columns.at.question ?? 0) &&
      NUMBERING.test(spellingOf(columns.headings[column] ?? ''));
    return isNumbering ? [] : [column];
  });
}
