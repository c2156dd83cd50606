"""The integer kernels. Each is written once, in the subset that `dstr.jit` describes."""
