// Reads a formula by PHP's grammar. Only numbers, known variables and known functions get through.

import * as p from 'peberminta';
import { Unsupported } from '../../limits.ts';
import {
  applied,
  asNumber,
  atom,
  BadFormula,
  chosen,
  combined,
  prefixed,
  type Python,
  raised,
} from './python.ts';

export const FORMULA_LIMITS = { length: 2000, depth: 30 } as const;

interface Context {
  /** Python's name for one of Moodle's variables. */
  nameOf: (variable: string) => string | undefined;
  depth: number;
}
type Rule<Value = Python> = p.Parser<string, Context, Value>;

const TOKEN =
  /\{[^{}]*\}|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|[a-z]\w*|[=!]==|<=>|\*\*|[<>=!]=|<[<>]|>>|&&|\|\||\S/gi;

const sign = (...signs: string[]): Rule<string> => p.satisfy((token) => signs.includes(token));

// A rule that has begun either ends or throws, so nothing is read twice.
const refuse: p.Matcher<string, Context, never> = ({ tokens }, position) => {
  const token = tokens[position];
  throw new BadFormula(
    token === undefined ? 'it ends too soon' : `"${token.slice(0, 40)}" is not expected there`,
  );
};
const needed = <Value>(rule: Rule<Value>): Rule<Value> => p.eitherOr(rule, refuse);

function nested(rule: () => Rule): Rule {
  return (data, position) => {
    if (++data.options.depth > FORMULA_LIMITS.depth)
      throw new BadFormula(`it is nested more than ${FORMULA_LIMITS.depth} levels deep`);
    const result = needed(rule())(data, position);
    data.options.depth--;
    return result;
  };
}

/** A decimal number, as Python writes it. */
export function literalOf(written: string): string | undefined {
  if (written.length > 100 || !/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(written))
    return undefined;
  const value = Number(written);
  return Number.isFinite(value) ? String(value).replace('e+', 'e') : undefined;
}

const number: Rule = p.token((token) => {
  const literal = literalOf(token);
  if (/^0\d+$/.test(token) && Number(token) > 7)
    throw new BadFormula(`PHP takes ${token} for an octal number`);
  return literal === undefined ? undefined : atom(literal);
});

const variable: Rule = p.token((token, { options }) => {
  if (!/^\{.+\}$/s.test(token)) return undefined;
  const name = options.nameOf(token.slice(1, -1));
  if (name === undefined) throw new BadFormula(`${token.slice(0, 40)} has no values`);
  return atom(name);
});

const inner = nested(() => conditional);
const closing = needed(sign(')'));

const call: Rule = p.ab(
  p.left(
    p.satisfy((token) => /^[a-z]/i.test(token)),
    sign('('),
  ),
  p.eitherOr(
    p.map(sign(')'), (): Python[] => []),
    p.left(p.sepBy1(inner, sign(',')), closing),
  ),
  (name, operands) => applied(name.toLowerCase(), operands),
);

const operand = nested(() => unary);
const power: Rule = p.ab(
  p.first(number, variable, call, p.middle(sign('('), inner, closing)),
  p.option(p.right(sign('**'), operand), undefined),
  (base, exponent) => (exponent ? raised(base, exponent) : base),
);
const unary: Rule = p.eitherOr(p.ab(sign('-', '+', '!', '~'), operand, prefixed), power);

const TIGHTEST_FIRST = ['* / %', '+ -', '< <= > >=', '== != <>', '&', '^', '|', '&&', '||'];

const binary = TIGHTEST_FIRST.reduce(
  (tighter, signs): Rule =>
    p.leftAssoc1(
      tighter,
      p.ab(
        sign(...signs.split(' ')),
        needed(tighter),
        (written, right) => (left: Python) => combined(left, written, right),
      ),
    ),
  unary,
);

// PHP 7 and 8 disagree on `a ? b : c ? d : e`, so it is refused.
const branches = p.ab(
  p.right(
    sign('?'),
    p.eitherOr(
      p.map(sign(':'), () => undefined),
      p.left(inner, needed(sign(':'))),
    ),
  ),
  needed(binary),
  (then, otherwise) => ({ then, otherwise }),
);
const conditional: Rule = p.ab(binary, p.option(branches, undefined), (test, found) =>
  found ? chosen(test, found.then, found.otherwise) : test,
);

const whole = p.left(p.eitherOr(conditional, refuse), p.eitherOr(p.end, refuse));

/** A Python expression for the number that PHP would work out. */
export function translate(formula: string, nameOf: Context['nameOf']): string {
  try {
    if (formula.length > FORMULA_LIMITS.length)
      throw new BadFormula(`it is longer than ${FORMULA_LIMITS.length} characters`);
    return asNumber(p.match(whole, formula.match(TOKEN) ?? [], { nameOf, depth: 0 })).code;
  } catch (error) {
    if (!(error instanceof BadFormula)) throw error;
    throw new Unsupported(
      `The formula "${formula.slice(0, 80)}" cannot be read: ${error.message}.`,
    );
  }
}
