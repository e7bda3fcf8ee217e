"""Speed, memory and quality, beside peers in the same run. `python -m benchmarks` runs them all."""
