"""Issued reports. Each has a number, and each issue of it is a revision that holds its PDF for good."""

from collections.abc import Callable

from soilcompact.reports.letterhead import Issue
from soilcompact.web.data import EntryData
from soilcompact.web.models import Attachment, Entry, Revision, now
from soilcompact.web.record.details import project_values
from soilcompact.web.record.writing import Author, commit, digest_of, writing

SERIES = {"daily": "DR", "lot": "LR", "curve": "CT", "closing": "CR"}


def _token(series: str, subject: object) -> str:
    return digest_of(["report", series, subject])[:24]


def report_on(series: str, subject: object) -> Entry | None:
    """`subject` is a day, or the number of a lot's or a curve's entry."""
    return Entry.objects.filter(token=_token(series, subject), kind="report").first()


def _next_number(series: str) -> str:
    values = project_values()
    count = Entry.objects.filter(kind="report", data__values__series=series).count()
    prefix = values.get("report_number") or values.get("project_id")
    return "-".join(filter(None, (prefix, SERIES[series], f"{count + 1:03}")))


def in_words(issued: Revision) -> str:
    """The first issue of a report is its revision 0."""
    return f"{issued.data['name']} revision {issued.number - 1} of {issued.when[:10]}"


def issue(
    series: str,
    subject: object,
    title: str,
    content: object,
    make_pdf: Callable[[Issue], bytes],
    author: Author,
    supersedes: str = "",
) -> Revision:
    """Return the report's latest issue, which is a new one unless that has this `content` already."""
    with writing():
        entry, digest = report_on(series, subject), digest_of(content)
        if entry:
            latest = entry.revisions.get(number=entry.version)
            if entry.data["values"]["digest"] == digest:
                return latest
            number, supersedes = entry.name, in_words(latest)
        else:
            number, entry = _next_number(series), Entry(token=_token(series, subject), kind="report")
        pdf = make_pdf(Issue(number, entry.version, now()[:10], author.who, supersedes))
        about = {"series": series, "subject": subject, "title": title, "digest": digest, "supersedes": supersedes}
        data: EntryData = {"name": number, "values": about}
        entry.data = data
        commit(entry, "issued", author, document_id=Attachment.keep(pdf))
        return entry.revisions.get(number=entry.version)
