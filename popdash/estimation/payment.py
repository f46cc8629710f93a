"""Which year's FPM payment the band of a year's population governs."""

from popdash.evaluation import fpm
from popdash.i18n import Message, msg


def payment_years(year: int) -> list[int]:
    """As a rule the next. The 2022 census governed two, and so a figure for 2023 governs none."""
    return [payment for payment in (year + 1, year + 2) if fpm.figure_year(payment) == year]


def payment_year(year: int) -> int | None:
    return min(payment_years(year), default=None)


def payment_sentence(year: int) -> Message:
    if payments := payment_years(year):
        return msg(
            "The band for {year} governs the FPM paid in {payments}, which goes by IBGE's figure.",
            year=year,
            payments=payments,
        )
    return msg(
        "The band for {year} governs no payment: the FPM paid in {payment} went by the {census} census.",
        year=year,
        payment=year + 1,
        census=fpm.figure_year(year + 1),
    )
