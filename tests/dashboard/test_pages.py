"""What must hold on every page, whatever the link and the dataset."""

from dataclasses import replace
from urllib.parse import urlencode

import pytest

from popdash.dashboard.application import create_app
from popdash.dashboard.page import all_pages
from popdash.dataset import Dataset, write_dataset
from popdash.dataset.states import STATES
from popdash.i18n import LANGUAGES, use_language
from popdash.methods import registry
from tests.dashboard.drawing import draw

JUNK = ["", "-1", "nan", "1e999", "9" * 400, "../../x", "<b>é\x00", "2010-2000", ",,"]
every_page = pytest.mark.parametrize("path", list(all_pages()))


@pytest.fixture(scope="module")
def app():
    return create_app()


@every_page
@pytest.mark.parametrize(("data", "language"), [("simulated", "en"), ("simulated", "pt"), ("example", "pt")])
def test_a_page_opens_clean_and_its_files_build(app, path, data, language):
    drawn = draw(app, f"{path}?data={data}&lang={language}", files=True)
    assert drawn.texts or drawn.refusals
    assert drawn.view.notes == drawn.blemishes == []
    assert all(len(content) > 20 for content in drawn.files.values())
    if data == "simulated":
        assert drawn.refusals == []
        assert all(offer.filename.startswith("simula") for offer in drawn.view.downloads.values())


@every_page
def test_what_a_control_offers_can_be_picked(app, path):
    def offers(control):
        enabled = [option for option in control["options"] if "disabled" not in option]
        ends = [{control["param"]: o["value"], **o.get("also", {})} for o in enabled[:1] + enabled[-1:]]
        if "low" in control:
            return [{control["param"]: control[end]} for end in ("low", "high")]
        return [{control["param"]: 1 - int(control["value"])}] if control.get("disabled") is False else ends

    problems = {}
    for control in draw(app, f"{path}?data=simulated").controls:
        for changes in offers(control):
            query = urlencode({name: value for name, value in changes.items() if value is not None})
            drawn = draw(app, f"{path}?data=simulated&{query}")
            if wrong := [*map(str, drawn.view.notes), *drawn.refusals, *drawn.blemishes]:
                problems[query] = wrong
    assert problems == {}


@every_page
def test_a_mangled_link_gives_a_page_or_a_sentence(app, path):
    names = {control["param"] for control in draw(app, f"{path}?data=simulated").controls}
    refused = set()
    for turn in range(len(JUNK)):
        junk = {
            name: JUNK[(turn + place) % len(JUNK)]
            for place, name in enumerate(sorted(names | {"area", "lang"}))
        }
        drawn = draw(app, f"{path}?{urlencode({**junk, 'data': 'simulated'})}")
        assert drawn.texts or drawn.refusals
        refused |= junk.keys() - drawn.view.params.keys() - {name for name in junk if not junk[name]}
    # The frame refuses the language on any page, so that alone would say nothing of this one.
    assert refused & names or not names


def thinned(dataset, years):
    people = dataset.population[dataset.population["year"].isin(years)]
    return Dataset(settings=replace(dataset.settings, symptoms={}), areas=dataset.areas, population=people)


@pytest.mark.parametrize("years", [(), (2010,), (2000, 2010), (1991, 2000, 2010)], ids=str)
def test_the_least_that_a_dataset_can_hold(example, tmp_path, years):
    write_dataset(thinned(example, years), tmp_path)
    app = create_app(tmp_path)
    for path in all_pages():
        drawn = draw(app, path, files=True)
        assert drawn.texts or drawn.refusals, path
        assert drawn.blemishes == [], path


@pytest.fixture(scope="module")
def brazil_app(shared):
    return create_app(shared / "brazil")


@pytest.mark.parametrize("state", STATES)
def test_every_state_is_compared(brazil_app, state):
    drawn = draw(brazil_app, f"/?state={state}")
    assert drawn.refusals == drawn.view.notes == drawn.blemishes == []
    finding = "nothing to rank" if state == "DF" else "erred least"  # the Federal District is one area
    assert any(finding in text for text in drawn.texts)
    assert drawn.view.subject.startswith(state)


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_method_has_a_name_and_a_colour_of_its_own(language):
    methods = registry().values()
    with use_language(language):
        assert (
            len({str(m.title) for m in methods}) == len({m.colour.lower() for m in methods}) == len(methods)
        )
