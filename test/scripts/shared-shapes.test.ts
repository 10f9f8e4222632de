import { expect, test } from 'vitest';
import { withSharedShapes } from '../../scripts/shared-shapes.js';

test.for([
  ['x = { ...a, b };', 'x = { ...null, ...a, b };'],
  [
    'x = { /* é */ ...{ ...a, ...b }, c };',
    'x = { /* é */ ...null, ...{ ...null, ...a, ...b }, c };',
  ],
])('%s gets an empty spread first', ([code, built]) => {
  expect(withSharedShapes(code)).toBe(built);
});

test.for([
  'x = { ...a };',
  'x = { b, ...a };',
  '({ ...rest } = all);',
  'const { a, ...rest } = all;',
  'x = [...a, b];',
  'x = "{ ...a, b }" + `{ ...a, b }` + /{ ...a, b }/;',
])('%s stays as it is', (code) => {
  expect(withSharedShapes(code)).toBe(code);
});
