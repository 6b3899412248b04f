"""Simulated players, instruments, rooms and equipment, for the tests, the benchmarks and the scripts."""
