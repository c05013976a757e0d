"""Private: causal per-sample stages, in plain typed Python that mypyc compiles."""
