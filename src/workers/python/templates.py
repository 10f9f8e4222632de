"""What a template imports before it is confined, so that no run pays for it.

A script's template follows from its text alone, and holds the same whatever ran before. Only the
code of this file runs here, never anything that a script names.
"""

import contextlib
import gc
import importlib
import os
import re
from typing import Any, Callable

PACKAGES_BY_WORD = {
    "numpy": "numpy",
    "mpmath": "sympy",
    "sympy": "sympy",
    # The last two are sympy's ways to import scipy and matplotlib.
    **dict.fromkeys(["scipy", "matplotlib", "mpl_toolkits", "pylab", "lambdify", "plot"], "all"),
}


def template_for(source: str) -> str:
    wanted = {PACKAGES_BY_WORD.get(word) for word in re.findall(r"\w+", source)}
    names = [name for name in wanted if name]
    return "all" if len(names) > 1 else names[0] if names else "bare"


def load(template: str) -> list[str]:
    """Loads those of the template's packages that are installed, and says where their data is."""
    folders: list[str] = []
    for loader in LOADERS[template]:
        # The script's own import then names what is missing, with its line.
        with contextlib.suppress(ImportError):
            folders += loader()
    # A collection in a fork would otherwise copy every page that holds an object.
    gc.freeze()
    return folders


def module(name: str) -> Any:
    return importlib.import_module(name)


def load_numpy() -> list[str]:
    numpy = module("numpy")
    module("numpy.random")
    # OpenBLAS reserves its buffer at the first product, and spins if there is no room by then.
    numpy.linalg.inv(numpy.eye(128) @ numpy.eye(128))
    return []


def load_scipy() -> list[str]:
    for name in ("integrate", "interpolate", "optimize", "special", "stats"):
        module(f"scipy.{name}")
    # Its wheels bring an OpenBLAS of their own.
    module("scipy.linalg").inv(module("numpy").eye(128))
    return []


def load_sympy() -> list[str]:
    module("mpmath")
    sympy = module("sympy")
    # These import much of sympy when they are first called.
    x = sympy.Symbol("x")
    sympy.latex(sympy.solve(sympy.simplify(sympy.sin(x) ** 2 + sympy.cos(x) ** 2) - x**2))
    sympy.lambdify(x, sympy.integrate(x * sympy.exp(x)), "math")
    return []


def load_matplotlib() -> list[str]:
    import tempfile

    # It lists its fonts once, into a file. With that PATH it finds no helper program to run.
    with tempfile.TemporaryDirectory(prefix="gradeline-matplotlib-") as folder:
        os.environ.update(MPLCONFIGDIR=folder, MPLBACKEND="agg", PATH=folder)
        matplotlib = module("matplotlib")
        # Nothing is drawn here: forks would share the position in each font file that is open.
        for name in ("pyplot", "backends.backend_agg", "backends.backend_svg"):
            module(f"matplotlib.{name}")

    # The machine's own fonts cannot be read later, and would differ from worker to worker.
    data: str = matplotlib.get_data_path()
    fonts = matplotlib.font_manager.fontManager
    fonts.ttflist = [font for font in fonts.ttflist if font.fname.startswith(data)]
    # Without it, the ids in an SVG are random.
    matplotlib.rcParams["svg.hashsalt"] = matplotlib.rcParamsDefault["svg.hashsalt"] = "gradeline"
    return [data, *(font.fname for font in fonts.ttflist)]


LOADERS: dict[str, list[Callable[[], list[str]]]] = {
    "bare": [],
    "numpy": [load_numpy],
    "sympy": [load_sympy],
    "all": [load_numpy, load_scipy, load_sympy, load_matplotlib],
}
