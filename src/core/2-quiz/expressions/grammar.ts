import * as p from 'peberminta';
import {
  call,
  EXP_BASE,
  type Expression,
  negation,
  number,
  operation,
  product,
  symbol,
  TRIGONOMETRIC,
} from './expression.ts';
import { MAX_DEPTH, Unreadable } from './faults.ts';
import type { WrittenFunction } from './names.ts';
import type { Token } from './tokens.ts';

// The next token or two always choose the rule, and a rule that has begun either ends or throws.
// So nothing is read twice, and the time is linear.
interface Progress {
  depth: number;
}
type Rule<Value = Expression> = p.Parser<Token, Progress, Value>;

const when = (test: (token: Token) => boolean): Rule<Token> => p.satisfy(test);
const mark = (...kinds: Token['kind'][]) => when(({ kind }) => kinds.includes(kind));
const before = <Value>(next: Rule<unknown>, rule: Rule<Value>) => p.right(p.ahead(next), rule);

const refuse: p.Matcher<Token, Progress, never> = ({ tokens }, position) => {
  const token = tokens[position];
  if (token && token.kind !== ')') throw new Unreadable('misplaced', token.text);
  throw new Unreadable('incomplete', tokens[position - 1]?.text);
};
const needed = <Value>(rule: Rule<Value>): Rule<Value> => p.eitherOr(rule, refuse);

/** Every circle of rules passes through here, which keeps the stack short. */
function nested(rule: () => Rule): Rule {
  return (data, position) => {
    if (++data.options.depth > MAX_DEPTH) throw new Unreadable('too_long');
    const result = needed(rule())(data, position);
    data.options.depth--;
    return result;
  };
}

function signed(rule: Rule): Rule {
  return p.ab(p.many(mark('+', '-')), needed(rule), (signs, operand) =>
    signs.reduce((value, { kind }) => (kind === '-' ? negation(value) : value), operand),
  );
}

const leaf: Rule = p.token((token) => {
  if (token.kind === 'symbol') return symbol(token.name);
  if (token.kind !== 'number') return undefined;
  const { kind, digits, exponent } = token;
  return exponent ? { kind, digits, exponent } : { kind, digits };
});

const inner = nested(() => sum);
const closing = needed(mark(')'));
const bracketed: Rule = p.abc(mark('('), inner, closing, ({ text }, operand) =>
  text === '|' ? call('abs', operand) : operand,
);

const exponent: Rule = p.right(
  mark('^'),
  nested(() => signedPower),
);

const DEGREE = operation(symbol('π'), '/', number('180'));
// `n!!` is the double factorial to some and `(n!)!` to others, so it is refused.
const suffixed: Rule = p.ab(
  p.first(
    leaf,
    bracketed,
    p.recursive(() => application),
  ),
  p.option(mark('!', '°'), undefined),
  (operand, suffix) => {
    if (!suffix) return operand;
    return suffix.kind === '!' ? call('factorial', operand) : operation(operand, '*', DEGREE);
  },
);

const raise = (base: Expression, to: Expression | undefined) =>
  to ? operation(base, '^', to) : base;
const power: Rule = p.ab(suffixed, p.option(exponent, undefined), raise);
const signedPower = signed(power);

/** Two numbers in a row are a slip or a mixed fraction, and never a product. */
const notSecondNumber: Rule<true> = ({ tokens }, position) =>
  tokens[position]?.kind === 'number' && tokens[position - 1]?.kind === 'number'
    ? { matched: false }
    : { matched: true, position, value: true };
const nextFactor = p.right(notSecondNumber, power);
const touching = when(({ isSpaced }) => !isSpaced);
const run: Rule = p.ab(power, p.many(before(touching, nextFactor)), product);

/** `sin 2x cos x` ends its first argument at `cos`, and `sin 2(x+1)` takes the bracket. */
const bareArgument = signed(
  p.chain(power, (first) => {
    const bracket: Rule = first.kind === 'number' ? before(mark('('), power) : p.fail;
    const letter = before(mark('symbol'), power);
    return p.ab(p.option(bracket, undefined), p.many(letter), (second, others) =>
      product(first, second ? [second, ...others] : others),
    );
  }),
);

const brackets = when(({ kind, text }) => kind === '(' && text !== '|');
const functionName: Rule<WrittenFunction> = p.token((token) =>
  token.kind === 'function' ? token.name : undefined,
);

const application: Rule = p.chain(functionName, (name) => {
  const none: Rule<undefined> = p.emit(undefined);
  const subscript = p.option(p.right(mark('_'), needed(p.first(leaf, bracketed))), undefined);
  const second = p.option(p.right(mark(','), inner), undefined);
  const bare = nested(() => (name === 'sqrt' || name === 'cbrt' ? signedPower : bareArgument));
  // The exponent of `sin^2 x` is one thing, and takes no `!` or power of its own.
  const raised = p.right(mark('^'), signed(p.first(leaf, bracketed)));

  return p.chain(name === 'log' ? subscript : none, (base) => {
    const listed = p.ab(inner, name === 'log' && !base ? second : none, (operand, lateBase) => ({
      operand,
      base: base ?? lateBase,
    }));
    const argument = p.eitherOr(
      p.middle(brackets, listed, closing),
      p.map(p.first(bracketed, bare), (operand) => ({ operand, base })),
    );
    return p.ab(p.option(raised, undefined), argument, (to, found) => {
      const inverted = TRIGONOMETRIC.find((known) => known === name);
      if (inverted && isMinusOne(to)) return call(`a${inverted}`, found.operand);
      return raise(apply(name, found.operand, found.base), to);
    });
  });
});

function isMinusOne(value: Expression | undefined): boolean {
  if (value?.kind !== 'negation' || value.operand.kind !== 'number') return false;
  return value.operand.digits === '1' && !value.operand.exponent;
}

function apply(name: WrittenFunction, operand: Expression, base?: Expression): Expression {
  if (name === 'exp') return operation(symbol(EXP_BASE), '^', operand);
  if (name !== 'log') return call(name, operand);
  return base ? operation(base, 'log', operand) : call('ln', operand);
}

/** `h/2π` divides by all that touches, but a fraction of two numbers is a coefficient: `1/2x`. */
const divisor: Rule = (data, position) => {
  const [third, second, top, , bottom] = [-4, -3, -2, -1, 0].map(
    (offset) => data.tokens[position + offset]?.kind,
  );
  const isExponent = second === '^' || (second === '-' && third === '^');
  const isCoefficient = top === 'number' && bottom === 'number' && !isExponent;
  return (isCoefficient ? power : signed(run))(data, position);
};

const by = (operator: '+' | '-' | '*' | '/', rule: Rule) =>
  p.map(rule, (right) => (left: Expression) => operation(left, operator, right));

const term: Rule = p.leftAssoc1(
  signedPower,
  p.first(
    by('*', p.right(mark('*'), signedPower)),
    by('/', p.right(mark('/'), divisor)),
    by('*', nextFactor),
  ),
);

const sum: Rule = p.leftAssoc1(
  term,
  p.first(by('+', p.right(mark('+'), term)), by('-', p.right(mark('-'), term))),
);

const whole = p.left(p.eitherOr(sum, refuse), p.eitherOr(p.end, refuse));

export function parse(tokens: Token[]): Expression {
  return p.match(whole, tokens, { depth: 0 });
}
