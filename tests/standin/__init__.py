"""A local stand-in for the public services: any Dataset, in their reply shapes, limits and failures.

Run it by hand with `python -m tests.standin --help`.
"""

from tests.standin.relabel import as_brazilian
from tests.standin.server import FAILURES, StandIn

__all__ = ["FAILURES", "StandIn", "as_brazilian"]
