"""Fixed mode's options, and the header's 16 bits that hold them."""

from dataclasses import dataclass

from dstr_reference.container import DecodeError
from dstr_reference.options import Options

TRANSFORMS = ("dstr", "dct", "lot", "dst", "hadamard")
BLOCKS = (8, 16)
QUANTIZERS = ("laplace", "gauss", "uniform")
CLASSES = (4, 1)
CLASSIFIERS = ("energy", "segmentation")
ALLOCATIONS = ("mse", "log-variance", "zonal-1", "zonal-2")


@dataclass(frozen=True)
class Settings:
    block: int = 8
    quantizer: str = "laplace"
    classes: int = 4
    classifier: str = "energy"
    allocation: str = "mse"
    progressive: bool = False
    level: int = 0  # a bit is spent where it gains more than this

    @property
    def zonal(self) -> bool:
        return self.allocation.startswith("zonal")

    def write(self) -> int:
        return (
            BLOCKS.index(self.block)
            + 2 * QUANTIZERS.index(self.quantizer)
            + 8 * CLASSES.index(self.classes)
            + 16 * CLASSIFIERS.index(self.classifier)
            + 32 * ALLOCATIONS.index(self.allocation)
            + 128 * self.progressive
            + 256 * self.level
        )

    @classmethod
    def read(cls, word: int) -> "Settings":
        if word // 2 % 4 == 3 or word // 8 % 4 == 3:
            raise DecodeError("the header holds settings that fixed mode does not have")
        settings = cls(
            BLOCKS[word % 2],
            QUANTIZERS[word // 2 % 4],
            CLASSES[word // 8 % 2],
            CLASSIFIERS[word // 16 % 2],
            ALLOCATIONS[word // 32 % 4],
            bool(word // 128 % 2),
            word // 256,
        )
        if settings.zonal and settings != zonal(settings.allocation, settings.progressive):
            raise DecodeError("the header holds settings that a zonal map does not have")
        return settings


def zonal(allocation: str, progressive: bool) -> Settings:
    return Settings(16, "uniform", 1, "energy", allocation, progressive)


def choose(options: Options, trained: Settings | None = None) -> Settings:
    """The caller's settings. A table set or a zonal map leaves no choice but `progressive`."""
    progressive = options.flag("progressive")
    allocation = options.choice("allocation", (trained.allocation,) if trained else ALLOCATIONS)
    bound = zonal(allocation, progressive) if allocation.startswith("zonal") else trained
    block = options.choice("block", (bound.block,) if bound else BLOCKS)
    quantizer = options.choice("quantizer", (bound.quantizer,) if bound else QUANTIZERS)
    classes = options.choice("classes", (bound.classes,) if bound else CLASSES)
    classifier = "energy"
    if classes > 1:
        classifier = options.choice("classifier", (bound.classifier,) if bound else CLASSIFIERS)
    level = trained.level if trained else 0
    return Settings(block, quantizer, classes, classifier, allocation, progressive, level)
