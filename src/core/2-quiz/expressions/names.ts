import { type FunctionName, PLAIN_FUNCTIONS, TRIGONOMETRIC } from './expression.ts';

/** `exp` and `log` are written as functions, and read as a power and a logarithm. */
export type WrittenFunction = FunctionName | 'exp' | 'log';
export type Name = { kind: 'function'; name: WrittenFunction } | { kind: 'symbol'; name: string };

const GREEK = (
  'alpha α beta β gamma γ delta δ epsilon ε zeta ζ eta η theta θ iota ι kappa κ lambda λ lamda λ ' +
  'mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ upsilon υ phi φ chi χ psi ψ omega ω hbar ħ ' +
  'Gamma Γ Delta Δ Theta Θ Lambda Λ Lamda Λ Sigma Σ Phi Φ Psi Ψ Omega Ω Pi π PI π'
).matchAll(/(\S+) (\S+)/g);

const NAMES = new Map<string, Name>();
for (const [, spelling = '', name = ''] of GREEK) NAMES.set(spelling, { kind: 'symbol', name });

/** Phones capitalise the first letter of an answer. */
function addFunction(spelling: string, name: WrittenFunction): void {
  const capitalised = spelling.charAt(0).toUpperCase() + spelling.slice(1);
  for (const form of [spelling, capitalised, spelling.toUpperCase()]) {
    NAMES.set(form, { kind: 'function', name });
  }
}

for (const name of [...PLAIN_FUNCTIONS, 'factorial', 'exp', 'log'] as const)
  addFunction(name, name);
for (const name of TRIGONOMETRIC) {
  addFunction(name, name);
  addFunction(`arc${name}`, `a${name}`);
  // In lower case alone, since `Acos(t)` is a wave of amplitude A.
  NAMES.set(`a${name}`, { kind: 'function', name: `a${name}` });
}
addFunction('cosec', 'csc');
addFunction('cosech', 'csch');
addFunction('ceil', 'ceiling');
addFunction('sgn', 'sign');

const LONGEST_FIRST = [...NAMES.keys()].sort((a, b) => b.length - a.length);
const PIECE = new RegExp(`${LONGEST_FIRST.join('|')}|.`, 'gu');
const WORD = /^[A-Za-z](?=[a-z]{3})[a-z]*[aeiou][a-z]+$/;
const INFINITY = /^(oo|[Ii]nf|[Ii]nfinity)$/;

/** Splits a run of letters: `xsinx` is x, sin and x, but `mass` and `distance` stay whole. */
export function namesIn(letters: string): Name[] {
  if (INFINITY.test(letters)) return [{ kind: 'symbol', name: '∞' }];
  const pieces = letters.match(PIECE) ?? [];
  const loose = pieces.filter((piece) => !NAMES.has(piece)).length;
  if (WORD.test(letters) && (loose === pieces.length || loose >= 5)) {
    return [{ kind: 'symbol', name: letters }];
  }
  return pieces.map((name) => NAMES.get(name) ?? { kind: 'symbol', name });
}

export function isWord(name: string): boolean {
  return WORD.test(name);
}

/** A subscript is a label, so `x_alpha` is `x_α`, and `v_max` is not split. */
export function subscriptOf(label: string): string {
  const known = NAMES.get(label);
  return known?.kind === 'symbol' ? known.name : label;
}
