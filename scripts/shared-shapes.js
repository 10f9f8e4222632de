// On Node 20, each object made by `{ ...other, more }` gets a hidden class of its own. It is then slow
// to make and to read, and code that meets it is compiled again and again. An object that begins
// with an empty spread means the same and shares its class. Node 22 no longer needs this.
import ts from 'typescript';

/**
 * Puts `...null` at the start of each such object in a module.
 * @param {string} code
 * @returns {string}
 */
export function withSharedShapes(code) {
  const module = ts.createSourceFile('module.js', code, ts.ScriptTarget.Latest);
  /** @type {number[]} */
  const cuts = [];
  /** @type {(node: ts.Node) => void} */
  const visit = (node) => {
    // A pattern such as `({ ...rest } = all)` has nothing after its spread.
    const [first, second] = ts.isObjectLiteralExpression(node) ? node.properties : [];
    if (first && second && ts.isSpreadAssignment(first)) cuts.push(first.getStart(module));
    ts.forEachChild(node, visit);
  };
  visit(module);
  return [0, ...cuts].map((start, index) => code.slice(start, cuts[index])).join('...null, ');
}
