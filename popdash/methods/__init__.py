"""The estimators: one contract, one module or sub-package per family, one registry."""

from popdash.methods.contract import Family, Fit, Method, Option, Result
from popdash.methods.evidence import Evidence, gather
from popdash.methods.inputs import Inputs
from popdash.methods.registry import get_method, method_options, registry
from popdash.methods.running import obstacle, run_method

__all__ = [
    "Evidence",
    "Family",
    "Fit",
    "Inputs",
    "Method",
    "Option",
    "Result",
    "gather",
    "get_method",
    "method_options",
    "obstacle",
    "registry",
    "run_method",
]
