"""What a reader needs to follow the registry: the symbols of its formulas, its families and its references."""

import re

from popdash.i18n import language, msg
from popdash.methods.contract import Family

SYMBOLS = {
    r"\hat P": msg("An area's estimate for the target year."),
    "P_0, P_1": msg("Its population at the start and at the end of the base period."),
    "s_0, s_1": msg("Its share of the state's people in those two years."),
    "n, h": msg("The years in the base period, and from its end to the target."),
    "T": msg("The state's total in the target year."),
    r"\textstyle\sum": msg("The sum over the state's areas, or over the symptoms k."),
    "S, x": msg("A symptom, such as births or voters, and the area's share of it."),
    "B, D": msg("Births and deaths. In lower case, their rates."),
    "E": msg("IBGE's published estimate."),
    "Q": msg("A projection that someone else published."),
    "G_0, G_1": msg("In grouped AiBi, the people of the area's group in the two base years."),
    "L_1, L_2": msg("The floor and the ceiling of the area's share."),
    "Z_1, Z_2": msg("1 for an area that is larger, or denser, than the state's median; otherwise 0."),
    r"a, b, c, \theta": msg("A regression's coefficients, and the change in share that it predicts."),
    r"\hat P_S, \hat P_L, \hat P_C, w": msg(
        "Estimates from symptoms, trend and cohorts, and the first one's weight."
    ),
    "N_x, R_x, K_x": msg(
        "People aged x, by sex; the state's ratio for that cohort; the area's growth beyond it."
    ),
    "G, p, c": msg("The growth matrix, its chances of moving, and its diagonal. A star marks a random draw."),
}

FAMILIES = {
    Family.COMBINED: msg("Averages of methods, which are steadier than their members."),
    Family.OFFICIAL: msg("What is published, and used to share out funds."),
    Family.RIVAL: msg("What others projected, from this dataset's own files."),
    Family.TREND: msg("They need only two censuses, and assume that the future will repeat the past."),
    Family.SYMPTOMATIC: msg(
        "They follow records that move with the population, and so notice a change of trend. Where the records "
        "end, they go on by trend."
    ),
    Family.COHORT: msg("They age each generation forward, and so need the censuses' age tables."),
    Family.MIGRATION: msg("They move people between areas at the rates that a census found."),
}

# A reference is names and numbers, apart from these words.
_CITATION_WORDS = {
    "pt": {
        "and": "e",
        "in": "em",
        "to": "a",
        "Annex": "Anexo",
        "equation": "equação",
        "equations": "equações",
        "model": "modelo",
        "section": "seção",
        "sections": "seções",
    }
}


def cite(reference: str) -> str:
    """A method's reference in the reader's language."""
    words = _CITATION_WORDS.get(language(), {})
    return re.sub(r"\w+", lambda word: words.get(word[0], word[0]), reference)
