"""AiBi with growing and shrinking areas apart, and Jardim's regressions with one dummy."""

from dataclasses import replace

import numpy as np
import pytest

from popdash import compare
from tests.handmade import handmade

LAST = {"a": 1300, "b": 1100, "c": 700, "d": 900}
EVEN = handmade({2000: dict.fromkeys(LAST, 1000), 2010: LAST})


def split(dataset, total):
    return compare(dataset, target=2020, total=total, methods=["aibi-split", "aibi"], scaled=False)


def test_the_two_groups_share_the_gap_where_plain_aibi_is_undefined():
    # Gains of 400 and losses of 400 go on; the 200 still lacking make them 500 and 300.
    comparison = split(EVEN, 4200)
    assert comparison.values["aibi-split"].tolist() == pytest.approx([1675, 1225, 475, 825])
    assert list(comparison.failures) == ["aibi"]
    assert comparison.runs["aibi-split"].notes == ()


@pytest.mark.parametrize(("total", "said"), [(5000, "fall becomes a rise"), (3000, "rise becomes a fall")])
def test_it_says_when_a_total_reverses_a_group(total, said):
    assert said in str(split(EVEN, total).runs["aibi-split"].notes[0])


def test_it_is_plain_aibi_where_every_area_grew():
    values = split(handmade({2000: dict.fromkeys(LAST, 600), 2010: LAST}), 4700).values
    assert values["aibi-split"].tolist() == pytest.approx(values["aibi"].tolist())


def test_it_cannot_run_where_nothing_changed():
    assert "no area changed" in str(split(handmade({2000: LAST, 2010: LAST}), 4200).failures["aibi-split"])


@pytest.mark.parametrize("trait", ["size", "density"])
def test_one_dummy_is_least_squares_on_the_symptom_and_that_trait(simulated, trait):
    name = f"ratio-correlation-{trait}"
    comparison = compare(simulated, state="Alvora", methods=[name], symptoms=["voters"], spatial=False)
    inputs = comparison.case.inputs["Alvora"]

    def ratio(before, after):
        return after / after.sum() / (before / before.sum())

    level = inputs.first / {"size": 1, "density": inputs.land}[trait]
    voters = ratio(inputs.symptom("voters", 2000), inputs.symptom("voters", 2010))
    design = np.column_stack([np.ones(len(level)), voters, level > level.median()])
    expected = np.linalg.lstsq(design, ratio(inputs.first, inputs.last))[0]
    assert comparison.coefficients["coefficient"].tolist() == pytest.approx(expected)


def test_only_density_needs_borders(simulated):
    methods = ["ratio-correlation-size", "ratio-correlation-density"]
    comparison = compare(replace(simulated, boundaries=None), state="Alvora", methods=methods)
    assert list(comparison.failures) == methods[1:]
