import {
  type Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  parseDocument,
  Parser,
  visit,
} from 'yaml';
import { messageOf } from '#platform/errors.ts';
import { QUIZ_LIMITS } from '../format/limits.ts';
import { fileError, type Finding, isError, type Path, type Problem } from '../format/problem.ts';
import { oddCharacterNear, oddKeys } from './odd-characters.ts';
import { explainSyntax, findTraps, restoreTags } from './yaml-traps.ts';

/** A parsed YAML file whose scalars are all strings, as the author typed them. */
export interface YamlFile {
  data: unknown;
  /** Gives a finding its file, line and column. */
  place(finding: Finding): Problem;
}

/** One slip tends to cause the errors after it. */
const MOST_SYNTAX_ERRORS = 5;

/** What a file seems to have when an odd character changes its structure. */
const MISREADINGS = ['bad_value', 'missing_key', 'unknown_type'];

/** What is wrong goes onto `problems`. */
export function parseYaml(file: string, source: string, problems: Problem[]): YamlFile | undefined {
  const refuse = (problem: Problem): ReturnType<typeof parseYaml> => void problems.push(problem);
  const excess = findExcess(source);
  if (excess) return refuse(tooComplex(file, excess));

  const lineCounter = new LineCounter();
  const document = parseDocument(source, {
    schema: 'failsafe',
    merge: true,
    lineCounter,
    prettyErrors: false,
    logLevel: 'error',
  });
  const position = (offset: number): Pick<Problem, 'line' | 'column'> => {
    const { line, col } = lineCounter.linePos(offset);
    return { line: Math.max(line, 1), column: Math.max(col, 1) };
  };

  restoreTags(document, source);
  const syntax = document.errors
    .slice(0, MOST_SYNTAX_ERRORS)
    .map((error) => explainSyntax(error, source));
  const odd = syntax[0] ? oddCharacterNear(source, syntax[0].offset) : oddKeys(document, source);
  const traps = odd ? [odd] : syntax.length > 0 ? syntax : findTraps(document);
  problems.push(...traps.map(({ offset, ...trap }) => ({ ...trap, file, ...position(offset) })));
  if (traps.some(isError)) return undefined;

  dropEmptyKeys(document);
  try {
    const data: unknown = document.toJS({ maxAliasCount: QUIZ_LIMITS.yamlAliases });
    if (expandsTooFar(data, source))
      return refuse(tooComplex(file, 'aliases that repeat too much text'));
    return {
      data,
      place: ({ path, ...finding }) => {
        const start = offsetOf(document, path);
        const cause = MISREADINGS.includes(finding.code) && oddCharacterNear(source, start);
        const { offset, ...problem } = cause || { ...finding, offset: start };
        return { ...problem, file, ...position(offset) };
      },
    };
  } catch (error) {
    const message = `An alias (*name) cannot be expanded: ${messageOf(error).replace(/\n.*/s, '')}.`;
    const remedy = `Quote a text that starts with "*", and use at most ${QUIZ_LIMITS.yamlAliases} aliases.`;
    return refuse(fileError(file, { code: 'bad_yaml', message, remedy }));
  }
}

/** Measures the file in a streaming pass, since building a document recurses. */
function findExcess(source: string): string | undefined {
  const parser = new Parser();
  let tokens = 0;
  for (const lexeme of new Lexer().lex(source)) {
    Array.from(parser.next(lexeme));
    if (++tokens > QUIZ_LIMITS.yamlTokens) return `more than ${QUIZ_LIMITS.yamlTokens} YAML tokens`;
    if (parser.stack.length > QUIZ_LIMITS.yamlDepth) {
      return `more than ${QUIZ_LIMITS.yamlDepth} levels of nesting`;
    }
  }
  return undefined;
}

/** Throws on an alias that contains itself. */
function expandsTooFar(data: unknown, source: string): boolean {
  return JSON.stringify(data).length > QUIZ_LIMITS.yamlExpansion * (source.length + 1000);
}

function tooComplex(file: string, excess: string): Problem {
  const remedy = 'Simplify it, or split it into several questions.';
  return fileError(file, { code: 'too_complex', message: `The file has ${excess}.`, remedy });
}

/** A key with nothing after it, such as `hint:`, counts as left out. */
function dropEmptyKeys(document: Document): void {
  visit(document, {
    Pair(_, { value }) {
      const isEmpty =
        value === null || (isScalar(value) && value.type === 'PLAIN' && !value.source);
      return isEmpty ? visit.REMOVE : undefined;
    },
  });
}

/** Where the path's last key or list item starts, or the nearest one that exists. */
function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let offset = isScalar(node) ? (node.range?.[0] ?? 0) : 0;
  for (const step of path) {
    let start: unknown;
    if (isMap(node)) {
      const pair = node.items.find(({ key }) => isScalar(key) && key.value === step);
      [start, node] = [pair?.key, pair?.value];
    } else if (isSeq(node)) {
      start = node = node.items[Number(step)];
    }
    if (!isNode(start)) break;
    offset = start.range?.[0] ?? offset;
  }
  return offset;
}
