"""On a page the library's messages speak of fields, and the corrections that they propose come as data."""

import json
import random
import re
from pathlib import Path

import pytest
from django.http import QueryDict

import soilcompact
from soilcompact.core.errors import InputError, unknown_name
from soilcompact.core.glossary import glossary
from soilcompact.core.wording import worded_for_a_form
from soilcompact.field.spec_tables import LABELS, spec_from_table
from soilcompact.web.labels import form_data
from soilcompact.web.views import calculators

TESTS = Path(__file__).parents[1]
REAL_SHEETS = sorted([*TESTS.glob("web/forms/*/*"), *TESTS.parent.glob("examples/**/*.csv")])
OF_THE_COMMAND_LINE = re.compile(r"(?<![-\w])--[a-z]|`|soilcompact [a-z]|^The log: |add the file|\b[a-z_]+_pct\b")

POINTS = "8,1.70\n12,1.85\n16,1.70\n"
CURVE = f"water content (%),dry density (Mg/m3)\n{POINTS}"
LOG = "test,dry density (Mg/m3),water content (%),mdd (Mg/m3)"
WEIGHED = "water content (%),mould + wet soil (g)\n8,6000\n12,6200\n16,6100\n"
WITH_BASE = "Mould (g),4200\nMould volume (cm3),1000\nBase plate (g),900\n\n" + WEIGHED.replace("+ wet", "+ base + wet")
WET_OR_DRY = f"water content (%),density (Mg/m3)\n{POINTS}"
DATED = f"{LOG},date\nT1,1.80,12,1.85,03/04/2026\nT2,1.79,11,1.85,05/04/2026\n"
FLAWED_SHEETS = [
    "",
    f"alpha,beta\n{POINTS}",
    f"water content (%),beta\n{POINTS}",
    WET_OR_DRY,
    WEIGHED,
    WITH_BASE,
    DATED,
    f"Mould (g),4200\n\n{WEIGHED}",
    f"Standard,Our own way\n\n{CURVE}",
    f"Compaction to ASTM D698\n\n{CURVE}",
    f"Oversize (%),12\n\n{CURVE}",
    f"Corrected MDD (Mg/m3),1.95\n\n{CURVE}",
    f"water content (%),dry density (pcf)\n{POINTS}",
    f"water content (%),dry density zorp (Mg/m3)\n{POINTS}",
    "water content (%),dry density (Mg/m3)\n8,1.70\n12,1.69\n16,1.72\n20,1.75\n",
    "water content (%),dry density (Mg/m3)\n" + "".join(f"{8 + n / 100},1.7\n" for n in range(300)),
    "water content (%);wet soil (g);mould volume (cm3)\n8;1,850;1000\n12;2.050;1000\n16;1990;1000\n",
    f"{LOG},result\nT1,1.80,12,1.85,so-so\nT2,1.79,11,1.85,pass\n",
    f"{LOG},moisture limits\nT1,1.80,12,1.85,2026-10-14\n",
    f"{LOG},retest of\nT1,1.80,12,1.85,T9\n",
    f"{LOG},remarks\nT1,1.80,12,1.85,98% required here\nT2,1.79,11,1.85,\n",
    f"{LOG},passing 19 mm (%)\nT1,1.80,12,1.85,80\nT2,1.79,11,1.85,85\n",
    f"{LOG},compaction (%),result\nT1,1.75,12,1.85,95,pass\nT2,1.79,11,1.85,90,pass\n",
    f"{LOG},location\nT1,1.80,12,1.85,Béton armé\n".encode("cp1252"),
    "pit,dry density (Mg/m3),price (/h)\nNorth,1.62,4\n",
    "pit,dry density (Mg/m3),haul distance\nNorth,1.62,4\n",
    "roller,passes,dry density (kg/m3)\nA,1,1750\nA,2,1830\nA,3,1880\nB,1,1700\nB,2,1800\nB,3,1820\n",
]
READERS = [
    lambda sheet: soilcompact.proctor(sheet),
    lambda sheet: soilcompact.proctor(sheet, standard="astm-d698-a", column=["nothing=ignore", "row 3=ignore"]),
    lambda sheet: soilcompact.field_control(sheet, min_compaction=95, max_air_voids=5),
    lambda sheet: soilcompact.field_control(sheet, mdd="1.9 g/cc", min_compaction=95, min_relative_density=70),
    lambda sheet: soilcompact.borrow(pits=sheet, fill_volume="100 m3", fill_dry="1.8 g/cc"),
    lambda sheet: soilcompact.rolling(sheet),
    lambda sheet: soilcompact.hilf(sheet, field_bulk="2 g/cc"),
]


def advice_in(value):
    """Return every finding's message and every remedy in a result's JSON."""
    if isinstance(value, list):
        return [text for item in value for text in advice_in(item)]
    if not isinstance(value, dict):
        return []
    own = [value[key] for key in ("message", "remedy") if value.get(key)]
    return own + advice_in(list(value.values()))


def messages_of(calculate, *arguments):
    with worded_for_a_form():
        try:
            result = calculate(*arguments)
        except InputError as error:
            return [str(error)]
    return advice_in(json.loads(soilcompact.to_json(result))) if result else []


def unfit_for_a_page(messages):
    return [text for text in messages if OF_THE_COMMAND_LINE.search(text)]


def forms_to_try(example, names, function):
    """The example with each field left out, filled in or mistyped, and then with several changes at once."""
    entries = glossary(function)
    usual = {name: entries[name].get("example") or entries[name].get("choices", ["yes"])[-1] for name in names}
    for name, value in usual.items():
        yield {name: value}
        for typed in ("", value, value.split()[0], "0.4", "99", "what"):
            yield example | {name: typed}
    chance = random.Random(1)
    for _ in range(150):
        kept = {name: value for name, value in example.items() if chance.random() < 0.75}
        yield kept | {name: usual[name] for name in chance.sample(names, chance.randint(1, 3))}


@pytest.mark.parametrize("name", form_data()["calculators"])
def test_a_calculator_names_only_the_fields_that_it_shows(app, name):
    if name == "one-point":
        app.saved("/example/")
    about, page = calculators._about(name), app.get(f"/calculators/{name}/")
    fields = [field for group in page.context["groups"].values() for field in group if field.type != "hidden"]
    names = [field.name for field in fields if field.name not in calculators.TABLES]
    messages = set()
    for typed in forms_to_try(about.get("example", {}), names, about["function"]):
        form = QueryDict(mutable=True)
        form.update(typed)
        messages.update(messages_of(calculators._calculate, about, form))
    named = {label for text in messages for label in re.findall("“(.*?)”", text)}
    assert named
    assert named <= {field.label for field in fields}
    assert unfit_for_a_page([*messages, *(field.help for field in fields)]) == []
    assert [text for text in messages if text[0].islower()] == []


@pytest.mark.parametrize("sheet", REAL_SHEETS, ids=lambda path: path.name)
def test_a_real_sheet_is_told_without_flags(sheet):
    messages = [text for read in READERS for text in messages_of(read, sheet)]
    assert messages
    assert unfit_for_a_page(messages) == []


@pytest.mark.parametrize("content", FLAWED_SHEETS, ids=range(len(FLAWED_SHEETS)))
def test_a_flawed_sheet_is_told_without_flags(write, content):
    messages = [text for read in READERS for text in messages_of(read, write(content))]
    assert messages
    assert unfit_for_a_page(messages) == []


def test_a_label_is_that_of_the_function_and_only_during_its_call():
    assert messages_of(lambda: soilcompact.oversize(mdd="what"))[0].startswith("“Dry density to correct”")
    assert messages_of(lambda: soilcompact.borrow(mdd="what"))[0].startswith("“Maximum dry density”")


def test_a_message_with_no_place_starts_with_a_capital_on_a_page():
    assert str(unknown_name("user", "Al", ["Bo"])).startswith("there is no user")
    with worded_for_a_form():
        assert str(unknown_name("user", "Al", ["Bo"])).startswith("There is no user")


def test_a_typed_retest_is_refused_with_no_word_of_a_log_or_a_file(job):
    words = job.words(job.send("/tests/new/", job.test_form("1.80", name="R1", **{"v.retest_of": "T9"})))
    assert 'Test "R1" is a retest of "T9", but there is no other such test. Correct "retest of" or "lot".' in words


def test_the_labels_of_a_specification_are_those_of_its_form(app):
    shown = {field.name: field.label for group in app.get("/specs/new/").context["groups"].values() for field in group}
    # The window is typed as its two ends.
    assert (form_data()["labels"] | shown).items() >= LABELS.items()


@pytest.mark.parametrize(
    ("table", "on_the_form", "in_a_file"),
    [
        ({"min_compaction_pct": 0.95}, "“Minimum compaction” needs a number", "a.toml: min_compaction_pct needs"),
        ({"area_per_test": "big"}, "“One test for each area of”", "a.toml, area_per_test"),
        ({"moisture_window_pct": [3, 1]}, 'such as -2 to 2, not "3 to 1"', 'such as [-2, 2], not "[3, 1]"'),
        ({"lot_rule": "mean"}, "Give “Minimum compaction”.", "Give min_compaction_pct."),
        ({"lot_rule": "pwl", "min_compaction_pct": 95}, "Give “Minimum percent within limits”.", "Give min_pwl_pct."),
        ({"min_pwl_pct": 90}, "needs the pwl lot rule", 'min_pwl_pct needs lot_rule = "pwl"'),
        ({"k": 1}, "Pick that lot rule, or leave it empty", 'Add lot_rule = "characteristic"'),
        ({"min_compaction_pct": 95, "max_compaction_pct": 90}, "“Maximum compaction” must be", "max_compaction_pct"),
    ],
)
def test_a_specification_is_told_by_its_labels_and_a_file_by_its_keys(table, on_the_form, in_a_file):
    assert on_the_form in messages_of(spec_from_table, table)[0]
    assert in_a_file in messages_of(spec_from_table, table, "a.toml")[0]


def questions_about(app, sheet, **options):
    questions = app.send_about(sheet, **options).context["questions"]
    return [(text, [mend.text for mend in mends]) for text, mends in questions]


def test_a_question_has_buttons_in_place_of_its_last_sentence(app, write):
    [(text, mends)] = questions_about(app, write(WET_OR_DRY))
    assert sorted(mends) == ["density (Mg/m3)=bulk density", "density (Mg/m3)=dry density"]
    assert "The other reading gives" in text
    assert "Settle it" not in text


def test_a_header_that_looks_like_a_correction_does_not_confuse_the_buttons(app, write):
    [(_, mends)] = questions_about(app, write(f'water content (%),"density ""a=b"" (Mg/m3)"\n{POINTS}'))
    assert {mend.rpartition("=")[0] for mend in mends} == {'density "a=b" (Mg/m3)'}


def test_a_question_that_only_the_result_asks_has_its_button(app, write):
    [(text, mends)] = questions_about(app, write(WITH_BASE))
    assert text.endswith("Then ignore “Base plate (g)”.")
    assert mends == ["Base plate (g)=ignore"]


def test_a_doubt_that_holds_up_a_test_has_its_button(job, write):
    log = write(f"{LOG},remarks\nF1,1.80,12,1.85,98% required here\nF2,1.79,11,1.85,\n")
    [(_, mends)] = questions_about(job, log, kind="test", spec="Fill")
    assert mends == ["E2:E3=ignore"]


def test_a_refusal_has_buttons_for_the_corrections_that_would_mend_it(app, write):
    sheet = write(f"water content (%),beta\n{POINTS}")
    mend, *_ = app.send_about(sheet, kind="curve").context["mends"]
    assert "MDD" in app.words(app.send_about(sheet, kind="curve", column=[mend.text]))


def test_the_order_of_dates_is_asked_for_once(app, write):
    words = app.words(app.send_about(write(DATED), kind="test"))
    assert "may have the day or the month first" in words
    assert "kept as written" not in words
