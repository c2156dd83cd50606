"""Read baseline JPEG: bytes → bits → coefficients → samples, reduced → rows of pixels."""
