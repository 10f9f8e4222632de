import { afterAll, describe, expect, inject, test } from 'vitest';
import { PythonPool } from '../../../src/workers/python/pool.ts';
import { scientificPython } from '../../support/programs.ts';

/** Each row: what one script does, what another then reads, and what it must get. */
type Rows = [meddler: string, witness: string, value: string][];

function leavesNoTrace(executable: string, rows: Rows) {
  const pool = new PythonPool({ executable });
  afterAll(() => pool.close());

  test.for(rows)('%j', async ([meddler, witness, value]) => {
    const runs = [meddler, witness, meddler, witness].map((source, index) => ({
      script: { file: `${index}.py`, source, names: ['x'] },
      seed: 1,
    }));
    const seen = { ok: true, variables: { x: { text: value } } };
    const done = { ok: true };
    expect(await pool.runnerFor('quiz')(runs)).toMatchObject([done, seen, done, seen]);
  });
}

describe('a script changes nothing for later runs', () => {
  const pi = ['import math\nx = round(math.pi, 2)', '3.14'] as const;
  const third = ['from decimal import Decimal\nx = Decimal(1) / 3', `0.${'3'.repeat(28)}`] as const;
  const count = 'import json\nx = json.runs = getattr(json, "runs", 0) + 1';

  leavesNoTrace(inject('python'), [
    ['import math\nmath.pi = 3', ...pi],
    ['import math as m\ndel m.pi', ...pi],
    ['import math\nsetattr(math, "pi", 3)', ...pi],
    ['import math\nvars(math).update(pi=3)', ...pi],
    ['import math\nmath.__dict__["pi"] = 3', ...pi],
    ['exec("import math; math.pi = 3")', ...pi],
    ['import math\nfor math.pi in [3]: pass', ...pi],
    ['random.randint = max', 'x = random.randint(1, 1000)', '138'],
    ['random.gauss(0, 1)', 'x = random.randint(1, 1000)', '138'],
    ['import decimal\ndecimal.getcontext().prec = 2', ...third],
    ['import decimal\ndecimal.setcontext(decimal.Context(prec=2))', ...third],
    ['from decimal import *\nDefaultContext.traps[Inexact] = True', ...third],
    ['import builtins\nbuiltins.len = str', 'x = len("ab")', '2'],
    ['__builtins__["len"] = str', 'x = len("ab")', '2'],
    ['import sys\nsys.setrecursionlimit(40)', 'f = lambda n: n and f(n - 1)\nx = f(200)', '0'],
    [
      'import calendar\ncalendar.setfirstweekday(6)',
      'import calendar\nx = calendar.firstweekday()',
      '0',
    ],
    [
      'import warnings\nwarnings.simplefilter("error")',
      'import warnings\nwarnings.warn("")\nx = 1',
      '1',
    ],
    ['import os\nos.environ["A"] = "1"', 'import os\nx = "A" in os.environ', 'False'],
    [count, count, '1'],
  ]);
});

const executable = scientificPython();

describe.skipIf(!executable)('nor in a scientific package', () => {
  const numpy = 'import numpy as np\n';
  const pyplot = 'import matplotlib.pyplot as plt\n';

  leavesNoTrace(executable, [
    ['import mpmath\nmpmath.mp.dps = 3', 'import mpmath\nx = str(+mpmath.pi)', '3.14159265358979'],
    [`${numpy}np.set_printoptions(precision=1)`, `${numpy}x = str(np.array([0.125]))`, '[0.125]'],
    [`${numpy}np.seterr(all="raise")`, `${numpy}x = float(np.float64(1) / 0)`, 'inf'],
    // What numpy.random.seed(1) is known to give first.
    [`${numpy}np.random.seed(5)`, `${numpy}x = round(np.random.rand(), 6)`, '0.417022'],
    ['', 'x = round(__import__("num" + "py").random.rand(), 6)', '0.417022'],
    [
      'import sympy\nsympy.randprime(1, 99)',
      'from sympy.core.random import randint\nx = randint(1, 1000)',
      '138',
    ],
    [
      'import sympy\nsympy.Dummy()',
      'from sympy import Dummy\nx = Dummy().dummy_index - Dummy._count',
      '999999',
    ],
    [
      `${pyplot}plt.rc("lines", linewidth=9)\nplt.figure()`,
      `${pyplot}x = [plt.rcParams["lines.linewidth"], plt.get_fignums()]`,
      '[1.5, []]',
    ],
  ]);
});
