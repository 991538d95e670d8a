"""Not part of the default run: `make bench ONLY=largest`."""

from benchmarks.fleet import beside_the_release


def rows():
    yield beside_the_release(100_000, 10_000_000, most_time=0.6, most_memory=4)
