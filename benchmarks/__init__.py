"""kneelab's speed and memory, beside its peers. `make benchmarks` runs them all."""
