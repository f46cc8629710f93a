"""Huber's robust regression. It is written out because importing statsmodels would delay the first page."""

from dataclasses import dataclass

import numpy as np

TUNING = 1.345  # Huber's constant: 95% as efficient as least squares when errors are normal
NORMAL_MAD = 0.6744897501960817
_STEPS, _TOLERANCE = 100, 1e-9


@dataclass(frozen=True, eq=False)
class Huber:
    coefficients: np.ndarray
    standard_errors: np.ndarray
    residuals: np.ndarray
    held_out: np.ndarray  # each residual as it would be had its row been left out of the fit


def huber(design: np.ndarray, response: np.ndarray) -> Huber:
    """Iteratively reweighted least squares, with the median absolute residual as the scale."""
    norms = np.linalg.norm(design, axis=0)
    x, weights = design / norms, np.ones(len(response))
    for _ in range(_STEPS):
        weighted = x * weights[:, None]
        inverse = np.linalg.pinv(weighted.T @ x, hermitian=True)
        coefficients = inverse @ (weighted.T @ response)
        residuals = response - x @ coefficients
        limit = max(TUNING * float(np.median(np.abs(residuals))) / NORMAL_MAD, 1e-12)
        before, weights = weights, limit / np.maximum(np.abs(residuals), limit)
        if np.abs(weights - before).max() < _TOLERANCE:
            break
    leverage = ((x @ inverse) * weighted).sum(axis=1)
    # Huber's H1 covariance.
    rows, terms = x.shape
    inside = (weights == 1).mean()
    correction = 1 + terms / rows * (1 - inside) / inside
    variance = (correction / inside) ** 2 * ((weights * residuals) ** 2).sum() / (rows - terms)
    errors = np.sqrt(variance * np.diag(np.linalg.pinv(x.T @ x, hermitian=True)))
    return Huber(coefficients / norms, errors / norms, residuals, residuals / np.maximum(1 - leverage, 1e-3))
