"""The benchmarks. Each suite is a module here with `run(bench) -> Iterator[Result]`."""

SUITES = {
    "size": "BD-rate against JPEG, beside WebP, JPEG 2000 and AVIF",
    "butteraugli": "the same by a second metric of the eye; needs libjxl's butteraugli_main",
    "budget": "how well a byte budget is used, and in how many passes",
    "speed": "time on the host, on one thread",
    "device": "time and heap on MicroPython, ARM instructions, code size",
    "memory": "a board's RAM for whole jobs; needs a 32-bit MicroPython",
    "papers": "the published figures for Lena and Peppers",
    "lossless": "size and time beside PNG and JPEG 2000",
    "enhance": "what the learned filter gains, costs and risks",
    "bounded": "size with max_error, beside JPEG-LS",
    "packets": "the cost of packets, and of losing them",
    "gateway": "packets a second, memory and delay of `dstr receive`; needs mosquitto",
    "key": "the bytes that a key frame saves",
    "jpeg": "a camera's JPEG as input: dB beside Pillow's decode, and instructions",
}
