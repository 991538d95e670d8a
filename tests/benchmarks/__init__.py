"""Run with `make bench`, or `make bench ONLY="kernels reading"`.

Each part prints rows of a Markdown table.
"""
