"""Generation, verification, studies, benchmarks and the `dstr` command."""
