import { EXP_BASE, type Expression, type Of } from './expression.ts';

const tag = (name: string, ...children: string[]) => `<${name}>${children.join('')}</${name}>`;
const row = (...children: string[]) => tag('mrow', ...children);
const fenced = (open: string, inside: string, close: string) =>
  row(tag('mo', open), inside, tag('mo', close));
const round = (inside: string) => fenced('(', inside, ')');

/** The reader lets no markup through, but a page's safety should not rest on that. */
function text(name: string, content: string): string {
  return tag(
    name,
    content.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`),
  );
}

/** A `<math>` element that shows every product with a dot, and every argument in brackets. */
export function toMathml(expression: Expression): string {
  return `<math dir="ltr" displaystyle="true">${show(expression)}</math>`;
}

const SUM = 1;
const SIGNED = 2;
const PRODUCT = 3;
const POWER = 4;
const ATOM = 5;
const RANKS = { '+': SUM, '-': SUM, '*': PRODUCT, '/': POWER, '^': POWER, log: POWER };

function rankOf(expression: Expression): number {
  switch (expression.kind) {
    case 'number':
      return expression.exponent ? PRODUCT : ATOM;
    case 'symbol':
      return ATOM;
    case 'negation':
      return SIGNED;
    case 'call':
      return expression.name === 'abs' ? ATOM : POWER;
    case 'operation': {
      const { operator, left } = expression;
      return operator === '*' && rankOf(left) === SIGNED ? SIGNED : RANKS[operator];
    }
  }
}

function atLeast(rank: number, expression: Expression): string {
  return rankOf(expression) < rank ? round(show(expression)) : show(expression);
}

function show(expression: Expression): string {
  switch (expression.kind) {
    case 'number': {
      const digits = text('mn', expression.digits.replace(/^\./, '0.'));
      if (!expression.exponent) return digits;
      const exponent = text('mn', expression.exponent.replace('-', '−').replace('+', ''));
      return row(digits, tag('mo', '×'), tag('msup', tag('mn', '10'), exponent));
    }
    case 'symbol': {
      const [name = '', subscript] = expression.name.split('_');
      const letter = text('mi', name === EXP_BASE ? 'e' : name);
      return subscript ? tag('msub', letter, text('mtext', subscript)) : letter;
    }
    case 'negation':
      return row(tag('mo', '−'), atLeast(PRODUCT, expression.operand));
    case 'call':
      return showCall(expression);
    case 'operation':
      return showOperation(expression);
  }
}

function showCall({ name, operand }: Of<'call'>): string {
  if (name === 'factorial') return row(atLeast(ATOM, operand), tag('mo', '!'));
  const inside = show(operand);
  if (name === 'sqrt') return tag('msqrt', inside);
  if (name === 'cbrt') return tag('mroot', inside, tag('mn', '3'));
  if (name === 'abs') return fenced('|', inside, '|');
  return row(text('mi', name.replace(/^a/, 'arc')), round(inside));
}

function showOperation({ operator, left, right }: Of<'operation'>): string {
  switch (operator) {
    case '+':
    case '-':
      return row(show(left), tag('mo', operator === '-' ? '−' : '+'), atLeast(PRODUCT, right));
    case '*':
      return row(atLeast(SIGNED, left), tag('mo', '⋅'), atLeast(PRODUCT, right));
    case '/':
      return tag('mfrac', show(left), show(right));
    case '^':
      return tag('msup', atLeast(ATOM, left), show(right));
    case 'log':
      return row(tag('msub', tag('mi', 'log'), show(left)), round(show(right)));
  }
}
