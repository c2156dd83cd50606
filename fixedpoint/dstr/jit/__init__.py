"""The kernel language: a subset of Python that Numba, LLVM, viper and bytecode run alike.

- Values are integers within 31 signed bits, the most that bytecode holds without allocating.
- Buffers are flat and hold no negative value, since viper's loads do not extend the sign alike
  on every processor. Store signed values with a bias. A stored value must fit its cell.
- Statements: assignment, `if`, `while`, `for` over `range` (constant step) or `unrolled`,
  `break`, `continue`, `return`.
- Operators: `+ - * << >> & | ^`, comparisons, `and`, `or`, `not`, and `min`, `max` and `abs`.
  No division: a Cortex-M0+ has none. A comparison used as a number is written `int(a < b)`.
- Globals are integers, or tuples of them under a constant index. Tables come as arguments.
- A `@kernel` is called from Python and returns an integer or nothing. It calls only `@inline`
  helpers, which return from their last statement, or from the branches of a last `if`.
- Viper keeps a kernel's first two parameters in registers. Name the second `register` and pass
  it 0, and the generator lends it to whichever integer is busiest.
- Buffers may overlap only if their cells are of one size.
"""

from dstr.jit.calling import Backend, Kernel, kernel, running_kernels_on
from dstr.jit.language import HELPERS, Bytes, Int32s, Table, Uint16s, inline, unrolled, view

__all__ = [
    "HELPERS", "Backend", "Bytes", "Int32s", "Kernel", "Table", "Uint16s",
    "inline", "kernel", "running_kernels_on", "unrolled", "view",
]  # fmt: skip
