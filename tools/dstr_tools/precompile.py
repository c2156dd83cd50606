"""Fill Numba's cache with every kernel, on all cores, so that no first call has to wait."""

from concurrent.futures import ProcessPoolExecutor

from dstr_tools.generate.device import all_kernels


def _compile(number: int) -> None:
    _ = all_kernels()[number].compiled


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        count = len(list(pool.map(_compile, range(len(all_kernels())))))
    print(f"{count} kernels are compiled")
