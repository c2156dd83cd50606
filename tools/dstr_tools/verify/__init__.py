"""Prove that every way of running the codec gives the same result.

`cases` turns each line of cases.txt into `jobs`, and `on_host` gives their expected outcomes.
`comparison` sends them to a target: `on_micropython`, `on_board`, or `on_cpython` with its kernels
in the `emulator` or under `ranges`. It traces a difference to a kernel by replaying `vectors`.
`suite` lists the checks.
"""
