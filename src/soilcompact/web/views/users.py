"""Users, their roles and their jobs."""

from django.conf import settings
from django.contrib import auth
from django.contrib.auth.models import User
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from soilcompact.core.errors import InputError, quoted
from soilcompact.web.access import visit_of
from soilcompact.web.forms import PasswordForm, UserForm
from soilcompact.web.models import Role
from soilcompact.web.record.jobs import survey_folder
from soilcompact.web.record.users import has_a_manager, new_user, role_of, save_with_role, set_password
from soilcompact.web.views.frame import done


def _jobs() -> list[tuple[int, str]]:
    jobs = survey_folder().jobs if settings.SERVES_A_FOLDER else []
    jobs.sort(key=lambda one: (one.job.archived, one.name.casefold()))
    return [(one.job.pk, f"{one.name} (archived)" if one.job.archived else one.name) for one in jobs]


def listing(request: HttpRequest) -> HttpResponse:
    names, rows = dict(_jobs()), []
    for user in User.objects.order_by("username").select_related("role").prefetch_related("jobs"):
        rows.append((user, role_of(user), [names[job.pk] for job in user.jobs.all() if job.pk in names]))  # type: ignore[attr-defined]
    return render(request, "users.html", {"rows": rows, "has_a_manager": has_a_manager()})


def _check_somebody_manages(had_a_manager: bool) -> None:
    if had_a_manager and not has_a_manager():
        raise InputError("That would leave no manager. Make somebody else one first.")
    if not Role.objects.filter(name__in=("manager", "engineer")).exists():
        raise InputError("Nobody could then manage the users. Add a manager first.")


def _save(request: HttpRequest, form: UserForm, stored: User | None) -> HttpResponse:
    sent, own = form.checked(), visit_of(request).visitor.user
    with transaction.atomic():
        user, had_a_manager = stored or new_user(sent["username"]), has_a_manager()
        if sent["password"]:
            set_password(user, sent["password"])
        save_with_role(user, sent["role"])
        if "jobs" in sent:
            user.jobs.set(sent["jobs"])  # type: ignore[attr-defined]
        _check_somebody_manages(had_a_manager)
    if not own:
        auth.login(request, user)
        return done(request, reverse("users"), f"You are signed in as {user.username}. Every page now needs a sign-in.")
    if own.pk == user.pk:
        auth.update_session_auth_hash(request, user)
    # An engineer who has just made a manager no longer manages.
    address = reverse("users" if role_of(own) == "manager" or not has_a_manager() else "home")
    return done(request, address, f"The user {quoted(user.username)} is saved.")


def user_form(request: HttpRequest, number: int | None = None) -> HttpResponse:
    user = get_object_or_404(User, pk=number) if number else None
    initial: dict[str, object] = {"role": "technician" if visit_of(request).visitor.user else "manager"}
    if user:
        initial = {"role": role_of(user), "jobs": list(user.jobs.values_list("pk", flat=True))}  # type: ignore[attr-defined]
    form = UserForm(request.POST or None, user=user, jobs=_jobs(), initial=initial)
    if request.method == "POST":
        return _save(request, form, user)
    context = {"form": form, "title": f"User {user.username}" if user else "New user", "edited": user}
    return render(request, "user_form.html", context)


@require_POST
def remove(request: HttpRequest, number: int) -> HttpResponse:
    user = get_object_or_404(User, pk=number)
    with transaction.atomic():
        had_a_manager = has_a_manager()
        user.delete()
        _check_somebody_manages(had_a_manager)
    return done(request, reverse("users"), f"{quoted(user.username)} is removed. The name stays on what they saved.")


def password(request: HttpRequest) -> HttpResponse:
    if not (user := visit_of(request).visitor.user):
        raise Http404
    form = PasswordForm(request.POST or None)
    if request.method != "POST":
        return render(request, "plain_form.html", {"form": form, "title": "Your password"})
    sent = form.checked()
    if not user.check_password(sent["present"]):
        raise InputError("The present password is wrong. Type it again, or ask a manager for a new one.")
    set_password(user, sent["password"])
    user.save()
    auth.update_session_auth_hash(request, user)
    return done(request, reverse("home"), "Your password is changed.")
