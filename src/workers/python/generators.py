"""Seeds the global generators of other packages, whether they are imported before a run or in it."""

import sys
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any, Callable, Optional, Sequence

SEEDERS: dict[str, Callable[[Any, int], object]] = {
    "numpy.random": lambda module, seed: module.seed(seed % 2**32),
    "sympy.core.random": lambda module, seed: module.seed(seed),
    # Dummy symbols are numbered from a random start, which decides their order in a set.
    "sympy.core.symbol": lambda module, _: setattr(module.Dummy, "_base_dummy_index", 10**6),
}


class Generators:
    """An import hook."""

    def __init__(self) -> None:
        self.current = 0
        sys.meta_path.insert(0, self)

    def seed(self, seed: int) -> None:
        self.current = seed
        for name, seeder in SEEDERS.items():
            if name in sys.modules:
                seeder(sys.modules[name], seed)

    def find_spec(
        self, fullname: str, path: Optional[Sequence[str]], target: Optional[ModuleType] = None
    ) -> Optional[ModuleSpec]:
        spec = PathFinder.find_spec(fullname, path, target) if fullname in SEEDERS else None
        if spec and spec.loader:
            loader: Any = spec.loader
            execute = loader.exec_module

            def execute_and_seed(module: ModuleType) -> None:
                execute(module)
                SEEDERS[fullname](module, self.current)

            loader.exec_module = execute_and_seed
        return spec
