"""What is built on top of the public API: generators of formula families."""
