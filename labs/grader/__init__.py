"""The grader of `make grade`. Start reading at __main__.py."""
