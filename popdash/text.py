"""Text as people type and save it."""

import codecs
import re
import unicodedata


def fold(text: str) -> str:
    """Lower case without accents or punctuation, for matching names: "D'Oeste" is "d oeste"."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", " ", plain.casefold()).strip()


def slug(text: str) -> str:
    """A name that is safe in a file name, a header or a URL."""
    return re.sub(r"[^a-z0-9]+", "-", fold(text)).strip("-")


def decode(raw: bytes) -> str:
    """Decode by the byte-order mark, else as UTF-8, else as the code page of Windows in Brazil.

    Accents come out composed, whether or not they were stored apart as macOS does.
    """
    return unicodedata.normalize("NFC", _decoded(raw))


def _decoded(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return raw.decode("utf-32", errors="replace")
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", errors="replace")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        if raw.decode("utf-8", errors="ignore").isascii():
            return raw.decode("cp1252", errors="replace")
    # UTF-8 with some lines pasted in from a Windows file: only those bytes are in the code page.
    mixed = raw.decode("utf-8-sig", errors="surrogateescape")
    return re.sub(
        "[\udc80-\udcff]+",
        lambda stray: stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace"),
        mixed,
    )


def parse_people(text: str) -> float | None:
    """Read a head count typed as 11824665, 11.824.665, 11,824,665 or 11 824 665; None if it is not one."""
    compact = re.sub(r"\s", "", text)
    if grouped := re.fullmatch(r"([0-9]{1,3}(?:([.,])[0-9]{3})(?:\2[0-9]{3})*)(?!\2)([.,][0-9]+)?", compact):
        return float(re.sub(r"[.,]", "", grouped[1]) + (grouped[3] or "").replace(",", "."))
    if re.fullmatch(r"-?[0-9]+([.,][0-9]+)?", compact):
        return float(compact.replace(",", "."))
    return None
