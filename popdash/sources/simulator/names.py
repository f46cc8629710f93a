"""Made-up place names that sound Brazilian."""

import numpy as np

_STARTS = [
    "Ara",
    "Bura",
    "Cai",
    "Gua",
    "Ibi",
    "Ita",
    "Jaca",
    "Jura",
    "Mara",
    "Moco",
    "Nhan",
    "Pira",
    "Quiri",
    "Sapu",
    "Taba",
    "Tucu",
    "Uba",
    "Voto",
    "Xa",
    "Ybi",
]
_MIDDLES = ["be", "ca", "cu", "du", "gua", "ja", "li", "ma", "ne", "pe", "po", "ri", "ru", "ta", "ti", "va"]
_ENDS = ["ndá", "ré", "tinga", "mirim", "úna", "tuba", "poã", "çaí", "lândia", "nópolis", "rama", "xim"]
_FORMS = ("{}", "{}", "{}", "{}", "Nova {}", "Porto {}", "Serra de {}", "{} do Sul", "{} d'Oeste", "Alto {}")
_STATES = ("Alvora", "Belmar", "Cerrania", "Dunaria", "Esmeral", "Florana", "Granita", "Horizonta")


def place_names(rng: np.random.Generator, count: int) -> list[str]:
    """Names repeat only across thousands of places, as real ones do."""
    shape = (len(_STARTS), len(_MIDDLES), len(_ENDS))
    starts, middles, ends = np.unravel_index(np.resize(rng.permutation(np.prod(shape)), count), shape)
    forms = rng.integers(len(_FORMS), size=count)
    return [
        _FORMS[form].format(_STARTS[start] + _MIDDLES[middle] + _ENDS[end])
        for form, start, middle, end in zip(forms, starts, middles, ends, strict=True)
    ]


def state_labels(count: int) -> list[str]:
    """Alvora, Belmar and so on; after the list runs out, Alvora2, Belmar2."""
    rounds = (divmod(state, len(_STATES)) for state in range(count))
    return [f"{_STATES[which]}{lap + 1 if lap else ''}" for lap, which in rounds]
