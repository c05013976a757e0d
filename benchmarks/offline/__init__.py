"""Speed and memory on recordings: `python -m benchmarks.offline`."""
