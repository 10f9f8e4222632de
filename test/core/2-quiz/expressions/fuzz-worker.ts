import { parentPort, workerData } from 'node:worker_threads';
import { areEquivalent } from '#quiz/expressions/equivalence.ts';
import { toMathml } from '#quiz/expressions/mathml.ts';
import { readExpression } from '#quiz/expressions/read.ts';

function judge([typed, written]: string[]) {
  const [student, key] = [readExpression(typed), readExpression(written)];
  if (!student.ok) return student.fault;
  toMathml(student.expression);
  return key.ok ? areEquivalent(student.expression, key.expression) : key.fault;
}

parentPort?.postMessage(workerData.map(judge));
