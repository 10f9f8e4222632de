import { afterAll, describe, expect, test } from 'vitest';
import { paperOf } from '#quiz/variants/paper.ts';
import { buildVariant } from '#quiz/variants/variant.ts';
import { renderMarkdown } from '../../../src/api/pages/markdown.ts';
import { SCRIPT_LIMITS } from '../../../src/workers/python/limits.ts';
import { PythonPool } from '../../../src/workers/python/pool.ts';
import { folderWith } from '../../support/command.ts';
import { scientificPython } from '../../support/programs.ts';
import { quizOf } from '../../support/quizzes.ts';
import { load } from '../../support/variants.ts';

const executable = scientificPython();
const pool = new PythonPool({ executable });
afterAll(() => pool.close());

/** The script's `x`, or why it failed. */
async function run(source: string, { quiz = 'quiz', on = pool } = {}) {
  const script = { file: 'q.py', source, names: ['x'] };
  const [outcome] = await on.runnerFor(quiz)([{ script, seed: 1 }]);
  return outcome.ok ? outcome.variables.x?.text : outcome.message;
}

const drawing = (format: string) => String.raw`import base64, io
import matplotlib.pyplot as plt
plt.style.use("ggplot")
figure, axes = plt.subplots(figsize=(3, 2), dpi=60)
axes.plot([0, 1, 2], [random.random() for _ in range(3)], "o-", label="$\\frac{\\alpha}{x^2}$")
axes.set_title("Año", family="serif", weight="bold")
axes.set_xlabel("t", family="Arial")
axes.legend()
picture = io.BytesIO()
figure.savefig(picture, format="${format}", bbox_inches="tight")
x = base64.b64encode(picture.getvalue()).decode()`;

describe.skipIf(!executable)('a confined script', () => {
  test.for([
    [
      'import numpy as np\nx = np.linalg.solve([[2, 1], [1, 3]], [5, 10]).round(9).tolist()',
      '[1.0, 3.0]',
    ],
    ['import numpy as np\na = np.ones((400, 400))\nx = int((a @ a).sum())', String(400 ** 3)],
    ['from numpy.random import default_rng\nx = round(default_rng(seed).random(), 6)', '0.511822'],
    ['from scipy import stats\nx = round(stats.norm.ppf(0.975), 2)', '1.96'],
    [
      'from scipy.optimize import brentq\nx = round(brentq(lambda t: t * t - 2, 0, 2), 4)',
      '1.4142',
    ],
    ['import scipy.integrate\nx = round(scipy.integrate.quad(lambda t: t * t, 0, 3)[0], 9)', '9.0'],
    [
      'from scipy import linalg\nx = linalg.eigvalsh([[2, 1], [1, 2]]).round(9).tolist()',
      '[1.0, 3.0]',
    ],
    ['from scipy import signal\nx = signal.convolve([1, 1], [1, 1]).tolist()', '[1, 2, 1]'],
    ['from sympy import *\nfrom sympy.abc import t\nx = str(solve(t**2 - 5*t + 6))', '[2, 3]'],
    [
      'from sympy import *\nx = latex(simplify("(t**2 - 1) / (2*t - 2)"))',
      '\\frac{t}{2} + \\frac{1}{2}',
    ],
    [
      'import sympy\nt = sympy.Symbol("t")\nx = float(sympy.lambdify(t, sympy.gamma(t))(5))',
      '24.0',
    ],
    ['import scipy\nx = len(bytes(450 * 2**20)) >> 20', '450'],
    ['import scipy\nbytearray(600 * 2**20)', 'The script needed more than 512 MB of memory.'],
  ])('computes %j', async ([source, value]) => {
    expect(await run(source)).toBe(value);
  });

  test.for([
    ['png', /^.PNG/],
    ['svg', /<svg .*DejaVuSerif-Bold/s],
  ] as const)('draws the same %s in every process', async ([format, start]) => {
    const picture = await run(drawing(format));
    expect(Buffer.from(picture, 'base64').toString('latin1'), picture).toMatch(start);
    expect(await run(drawing(format), { quiz: 'another' })).toBe(picture);
  });

  test("shows its PNG in the question's text", async () => {
    const text = '![A plot](data:image/png;base64,$x)';
    const quiz = load(quizOf({ q: { type: 'OpenQuestion', text, script: drawing('png') } }));
    const [{ view }] = paperOf(quiz, await buildVariant(quiz, 1, pool.runnerFor('quiz')), 'en');
    expect(renderMarkdown(view.text)).toContain(
      `<img src="data:image/png;base64,${await run(drawing('png'))}" alt="A plot">`,
    );
  });

  test('is not charged for the first import', async () => {
    const limits = { ...SCRIPT_LIMITS, cpuSeconds: 0.2 };
    const strict = new PythonPool({ executable, limits });
    const source = 'import matplotlib.pyplot, numpy, scipy.stats, sympy\nx = 1';
    expect(await run(source, { on: strict }).finally(() => strict.close())).toBe('1');
  });

  test("keeps the operator's choice of BLAS kernels", async () => {
    const source = `import ctypes, numpy
getenv = ctypes.CDLL(None).getenv
getenv.restype = ctypes.c_char_p
x = b" ".join(getenv(name) or b"" for name in [b"OPENBLAS_CORETYPE", b"OPENBLAS_NUM_THREADS"]).decode()`;
    expect(await run(source)).toBe(`${process.env.OPENBLAS_CORETYPE ?? ''} 1`);
  });

  test.for([
    'plt.savefig(FOLDER + "/plot.png")',
    'open(FOLDER + "/note").read()',
    'os.fork()',
    'socket.socket()',
  ])('still cannot %s', async (statement) => {
    const folder = JSON.stringify(await folderWith({ note: 'private' }));
    const source = `import os, socket, matplotlib.pyplot as plt\nFOLDER = ${folder}\n${statement}`;
    expect(await run(source)).toMatch(/^PermissionError/);
  });
});
