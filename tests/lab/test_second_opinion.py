"""A laboratory's own result beside ours, which is 1850 kg/m³ at 12 % from points at 8 to 16 %."""

import pytest

from soilcompact import proctor

BELOW, DIFFERS = ("lab-below-measured", "warning"), ("lab-differs", "warning")
STONES, ABOVE, DRAWING = "of stones would give", "well above the points", "another way of drawing"
AGS = """\
"GROUP","CMPG"
"HEADING","LOCA_ID","CMPG_MAXD","CMPG_375","CMPG_200"
"UNIT","","Mg/m3","%","%"
"DATA","TP1","{}","{}","{}"

"GROUP","CMPT"
"HEADING","LOCA_ID","CMPT_TESN","CMPT_MC","CMPT_DDEN"
"UNIT","","","%","Mg/m3"
"DATA","TP1","1","10","1.80"
"DATA","TP1","2","12","1.85"
"DATA","TP1","3","14","1.80"
"""


def raised(test):
    return [(finding.code, finding.severity) for finding in test.findings]


def reported(mdd=None, omc=None):
    return {label: value for label, value in (("lab mdd (kg/m3)", mdd), ("lab omc (%)", omc)) if value}


@pytest.mark.parametrize(
    ("mdd", "omc", "findings"),
    [
        # A maximum may be 10 below a point and 20 from ours; an optimum may be 1.5 points from ours.
        (1840, None, []),
        (1839.5, None, [BELOW]),
        (1830, None, [BELOW]),
        (1829.5, None, [BELOW, DIFFERS]),
        (1870, None, []),
        (1870.5, None, [DIFFERS]),
        (None, 10.4, [DIFFERS]),
        (None, 10.5, []),
        (None, 13.5, []),
        (None, 13.6, [DIFFERS]),
    ],
)
def test_a_result_is_doubted_on_either_side_of_ours(reduce, mdd, omc, findings):
    test = reduce(columns=reported(mdd, omc))
    assert (test.lab.mdd_kg_m3, test.lab.omc_pct) == pytest.approx((mdd, omc))
    assert raised(test) == findings


def test_a_maximum_below_a_point_is_doubted_even_where_we_find_no_peak(reduce):
    test = reduce((8, 10, 12), (1700, 1750, 1800), columns=reported(1750, 10))
    assert raised(test) == [("no-peak", "error"), BELOW]


@pytest.mark.parametrize(
    ("mdd", "omc", "cause"),
    [
        (1850, 7.9, "outside the tested range"),
        (1850, 8, DRAWING),
        (1850, 16, DRAWING),
        (1850, 16.1, "outside the tested range"),
        (1839, 14, "below the laboratory's own point"),
        (1840, 14, DRAWING),
        (1869, 14, DRAWING),
        (1871, 14, ABOVE),
    ],
)
def test_the_likely_cause_follows_the_difference(reduce, said, mdd, omc, cause):
    assert cause in said(reduce(columns=reported(mdd, omc)))["lab-differs"]


@pytest.mark.parametrize(
    ("mdd", "arguments", "cause"),
    [
        # 1 / (0.8 / 1850 + 0.2 / 2650) = 1968.9 may miss by a third of the rise: from 1939.2 to 2028.3.
        (1939, {"oversize": 20}, ABOVE),
        (1940, {"oversize": 20}, f"{STONES} 1969"),
        (2028, {"oversize": 20}, f"{STONES} 1969"),
        (2029, {"oversize": 20}, ABOVE),
        # 1 / (0.93 / 1850 + 0.07 / 2650) = 1889.9 may miss by 15.
        (1874.5, {"oversize": 7}, ABOVE),
        (1875.5, {"oversize": 7}, f"{STONES} 1890"),
        # The stones' own Gs, or else the soil's: 1 / (0.8 / 1850 + 0.2 / 2800), and the same with 2500.
        (1970, {"oversize": 20, "gs": 2.8}, f"{STONES} 1985"),
        (1970, {"oversize": 20, "gs": 2.8, "oversize_gs": 2.5}, f"{STONES} 1951"),
        # 1 % of stones would give 1855.6, but stones explain no maximum that is lower than ours.
        (1849, {"oversize": 1}, DRAWING),
    ],
)
def test_stones_are_the_cause_only_where_they_come_near(reduce, said, mdd, arguments, cause):
    assert cause in said(reduce(columns=reported(mdd, 10), **arguments))["lab-differs"]


@pytest.mark.parametrize(("mdd", "share"), [(1.89, 7), (1.93, 13), (1.97, 20)])
def test_each_sieve_and_their_sum_is_tried(write, said, mdd, share):
    # 1 / ((1 − P) / 1850 + P / 2650) is 1890, 1926 and 1969 for 7, 13 and 7 + 13 %.
    test = proctor(write(AGS.format(mdd, 7, 13), "delivery.ags")).tests[0]
    assert f" {share}.0 % {STONES}" in said(test)["lab-differs"]
