"""What each address asks of a visitor, and where its work is done."""

from dataclasses import dataclass
from typing import Literal

from django.conf import settings
from django.contrib.auth.models import User
from django.http import HttpRequest

from soilcompact.web.models import Job
from soilcompact.web.record.users import is_at_least, rights_of, role_of


@dataclass(frozen=True, slots=True)
class Access:
    role: str
    # The firm's pages are outside any job. A project that is served alone has both kinds, but no list of jobs.
    place: Literal["job", "firm", "either", "folder", "personal"] = "job"
    # What a post to it is. Any other request is a page, unless the address is always slow.
    work: Literal["page", "save", "slow save", "always slow"] = "save"


@dataclass(frozen=True, slots=True)
class Visitor:
    """With no sign-in there is one person, who has no name and does everything."""

    user: User | None = None
    role: str = "manager"
    rights: str = "manager"

    def is_at_least(self, role: str) -> bool:
        return is_at_least(self.rights, role)

    def job_numbers(self) -> set[int]:
        jobs = Job.objects.all() if self.is_at_least("manager") else Job.objects.filter(members=self.user)
        return set(jobs.values_list("pk", flat=True))


@dataclass(slots=True)
class Visit:
    visitor: Visitor
    job: Job | None = None
    # What this file's forms and drafts carry.
    stamp: str = ""

    @property
    def is_at_the_firm(self) -> bool:
        return bool(settings.SERVES_A_FOLDER) and not self.job

    @property
    def is_read_only(self) -> bool:
        return not self.visitor.is_at_least("technician") or bool(self.job and self.job.archived)


def needs_sign_in() -> bool:
    return bool(settings.IS_SHARED) or User.objects.exists()


def visitor_of(request: HttpRequest) -> Visitor | None:
    """Return None for one who has yet to sign in."""
    if isinstance(request.user, User):
        role = role_of(request.user)
        return Visitor(request.user, role, rights_of(role))
    return None if needs_sign_in() else Visitor()


def visit_of(request: HttpRequest) -> Visit:
    visit: Visit = request.visit  # type: ignore[attr-defined]
    return visit
