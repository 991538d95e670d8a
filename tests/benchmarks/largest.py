"""Not part of the default run: `make bench ONLY=largest`."""

from benchmarks.fleet import report


def rows():
    _, memory, gap, measured = report(100_000, 10_000_000)
    yield (
        "Fleet report: 100,000 assets, 10 million orders",
        measured,
        "8 GB, 0.5%",
        memory < 8 and gap <= 0.005,
    )
