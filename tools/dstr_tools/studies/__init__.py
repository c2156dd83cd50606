"""The papers' experiments, on any picture. Each is a module with `run(pixels) -> Outcome`."""

STUDIES = {
    "coding": "Fixed mode by transform, quantizer and rate.",
    "classes": "One class, against four by energy and four by segmentation.",
    "blocking": "The step across tile borders against the step inside, with enlarged crops.",
    "interpolation": "DSTr, DCTd, DCT/FFT and DCT-I, on test signals and on the picture.",
    "decimation": "Halve, code and enlarge, against coding directly.",
    "compaction": "The filter banks' compaction gain, and Katto and Yasuda's.",
    "subband": "The subband coder by filter bank and rate.",
    "sampling": "Orthogonal and zig-zag sampling, and the six ways to rebuild.",
    "zonal": "Hadamard and DCT with the two zonal maps, alone and after sampling.",
    "progressive": "The picture from its first coefficients, and from the start of its file.",
}
