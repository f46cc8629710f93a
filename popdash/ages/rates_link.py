"""A user's own rates as a short text, so that a link can carry them."""

import base64
import zlib
from functools import lru_cache

import numpy as np

from popdash.ages.rates_file import DIGITS, MAX_PERIODS
from popdash.errors import StudyError
from popdash.i18n import msg
from popdash.methods.cohort.assumptions import OwnRates
from popdash.methods.cohort.fertility import MOTHER_AGES

_VERSION = 1
_MOST_BYTES = 8192


def pack_rates(rates: OwnRates) -> str:
    """Whole numbers: a header, then each cell's changes from period to period, which compress well."""
    blocks = [
        np.rint(values.reshape(len(rates.years), -1) * 10**digits)
        if (values := getattr(rates, name)) is not None
        else np.zeros((len(rates.years), 0))
        for name, digits in DIGITS.items()
    ]
    header = [_VERSION, len(rates.years), *(block.shape[1] for block in blocks), *rates.years]
    numbers = np.concatenate([header, np.diff(np.hstack(blocks), axis=0, prepend=0).T.ravel()]).astype("<i4")
    unsigned = (numbers << 1) ^ (numbers >> 31)
    planes = unsigned.astype("<i4").view("u1").reshape(-1, 4).T.tobytes()
    return base64.urlsafe_b64encode(zlib.compress(planes, 9)).decode().rstrip("=")


# Cached so that one link gives one object, by which results are remembered.
@lru_cache(32)
def unpack_rates(text: str) -> OwnRates:
    """Raises StudyError for a text that was cut or changed, or whose rates are impossible."""
    try:
        years, blocks = _unpack(text)
    except (ValueError, zlib.error):
        raise StudyError(msg("The rates in this link are damaged. Upload the file again.")) from None
    return OwnRates(years, **blocks)


def _unpack(text: str) -> tuple[tuple[int, ...], dict[str, np.ndarray]]:
    unzip = zlib.decompressobj()
    planes = unzip.decompress(base64.urlsafe_b64decode(text + "=="), _MOST_BYTES)
    unsigned = np.frombuffer(planes, "u1").reshape(4, -1).T.copy().view("<u4").ravel().astype("int64")
    numbers = (unsigned >> 1) ^ -(unsigned & 1)
    version, count, mothers, survival, migrants = numbers[:5].tolist()
    years, widths = numbers[5 : 5 + count], [mothers, survival, migrants]
    sound = (
        unzip.eof and version == _VERSION and 0 < count <= MAX_PERIODS and mothers in (0, len(MOTHER_AGES))
    )
    if not sound or min(widths) < 0 or (np.diff(years) <= 0).any():
        raise ValueError(text)
    table = numbers[5 + count :].reshape(sum(widths), count).cumsum(axis=1).T
    blocks = {
        name: (block if name == "fertility" else block.reshape(count, 2, -1)) / 10**digits
        for (name, digits), block in zip(DIGITS.items(), np.hsplit(table, np.cumsum(widths)[:2]), strict=True)
        if block.size
    }
    return tuple(years.tolist()), blocks
