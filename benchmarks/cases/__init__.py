"""One module per topic, each with `run() -> Iterator[Result]`."""
