"""One test with its working, judged as it is in its lot. Neither need be stored yet."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from soilcompact.field.case import Context
from soilcompact.field.control import judge_tests
from soilcompact.field.declared_retests import may_be_a_retest, number_in
from soilcompact.field.readings import FieldReading, loosely
from soilcompact.field.results import FieldTest
from soilcompact.field.sheet_doubts import case_of
from soilcompact.field.verdict import judge
from soilcompact.web.data import EntryData
from soilcompact.web.models import Entry
from soilcompact.web.record.judging import (
    Basis,
    approval_of,
    context_of,
    frozen_curves,
    live,
    prepared_readings,
)

Key = tuple[str, bool]


def _key(test: EntryData) -> Key:
    """A file's retest may keep the first test's name."""
    return test["name"], test["values"].get("retest_of") == test["name"]


def _may_be_a_retest(test: EntryData) -> bool:
    values = test["values"]
    reading = FieldReading(
        test["name"], retest_of=values.get("retest_of"), remarks=values.get("remarks"), location=values.get("location")
    )
    return may_be_a_retest(reading)


class Examiner:
    """`unstored` are being typed or previewed. They stand in for their namesakes, and for the entry `replaced`."""

    def __init__(self, unstored: Sequence[EntryData] = (), replaced: int | None = None) -> None:
        self.current, self.replaced = Basis(unstored, replaced), replaced
        self.unstored: dict[str, dict[Key, EntryData]] = defaultdict(dict)
        for test in unstored:
            self.unstored[test["values"].get("lot", "")].setdefault(_key(test), test)
        self._members: dict[str, dict[Key, EntryData]] = {}
        self._judged: dict[str, dict[Key, FieldTest]] = {}

    def _members_of(self, lot: str) -> dict[Key, EntryData]:
        if lot not in self._members:
            members: dict[Key, EntryData] = {}
            for number, test in sorted(live("test").filter(lot=lot).values_list("pk", "data")):
                members |= self.unstored[lot] if number == self.replaced else {_key(test): test}
            self._members[lot] = members | self.unstored[lot]
        return self._members[lot]

    def _is_named_in_a_remark(self, test: EntryData, lot: str) -> bool:
        stored = live("test").filter(lot=lot, data__values__has_key="remarks").values_list("data", flat=True)
        name = number_in(test["name"])
        for other in (*stored, *self.unstored[lot].values()):
            remark = other["values"].get("remarks")
            if remark and name in loosely(remark) and _may_be_a_retest(other):
                return True
        return False

    def _judge_together(self, tests: list[EntryData], lot: Entry) -> tuple[list[FieldTest], Context]:
        if (approval := approval_of(lot)) and approval.frozen:
            basis = approval.frozen["basis"]
            references = frozen_curves(basis)
        else:
            basis, references = self.current.of_lot(lot.data, tests), self.current.references
        context = context_of(tests, basis, references)
        return judge_tests(prepared_readings(tests, basis, context), context), context

    def _in_its_lot(self, test: EntryData, lot: Entry) -> FieldTest:
        name, key = test["values"].get("lot", ""), _key(test)
        members = self._members_of(name)
        is_member = members.get(key) == test
        if is_member and name in self._judged:
            return self._judged[name][key]
        members = members | {key: test}
        judged = dict(zip(members, self._judge_together(list(members.values()), lot)[0], strict=True))
        if is_member:
            self._judged[name] = judged
        return judged[key]

    def judge(self, test: EntryData, lot: Entry) -> tuple[FieldTest, Context]:
        """The whole lot is judged only where another test can bear on this one, and never with its working."""
        alone = test | {"values": {key: text for key, text in test["values"].items() if key != "retest_of"}}
        (judged,), context = self._judge_together([alone], lot)
        # Which zone a name stands for depends on the other tests.
        if (
            context.spec.zones
            or _may_be_a_retest(test)
            or self._is_named_in_a_remark(test, test["values"].get("lot", ""))
        ):
            judged = self._in_its_lot(test, lot)
        explained = judge(case_of(judged._reading, context), replace(context, explain=True))
        return replace(judged, steps=explained.steps), context


def judge_test(test: EntryData, lot: Entry) -> tuple[FieldTest, Context]:
    """Of a stored test."""
    return Examiner().judge(test, lot)
