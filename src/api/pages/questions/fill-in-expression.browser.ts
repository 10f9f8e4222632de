// A bundle of its own, which only a page with an algebraic blank loads.
export { toMathml } from '#quiz/expressions/mathml.ts';
export { readExpression } from '#quiz/expressions/read.ts';
