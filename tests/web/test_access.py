import re

import pytest
from django.conf import settings

from soilcompact import InputError
from soilcompact.web import server, urls
from soilcompact.web.views.sign_in import Throttle

PASSWORD = "sheepsfoot-95"


def signed_in(app, name, password=PASSWORD, address="/sign-in/"):
    return app.post(address, {"username": name, "password": password})


def test_sharing_is_refused_until_there_is_a_user(project, cli):
    for flags in (("--host", "0.0.0.0"), ("--url", "https://lab.example")):
        ran = cli("serve", project, "--no-browser", *flags)
        assert (ran.status, "add-user" in ran.err) == (2, True)


def test_capitals_do_not_matter_in_a_name(app, add_user):
    add_user("technician")
    assert signed_in(app, "Technician").status_code == 302


def test_with_a_user_every_address_needs_a_sign_in(job, add_user):
    add_user("technician")
    for pattern in urls.urlpatterns:
        address = "/" + re.sub(r"<[^>]*>", "1", str(pattern.pattern))
        if address != "/sign-in/":
            assert job.get(address)["Location"].startswith("/sign-in/"), address
            assert job.send(address).status_code == 401, address


def test_a_shared_app_stays_shut_when_its_last_user_goes(app, add_user, cli, project):
    add_user("engineer")
    server.set_access("0.0.0.0", [])
    signed_in(app, "engineer")
    assert app.get("/").status_code == 200
    cli("project", "remove-user", project, "engineer")
    assert app.get("/").status_code == 302


def test_technicians_enter_and_engineers_also_approve(job, add_user, cli, project):
    add_user("technician")
    signed_in(job, "technician")
    job.saved("/tests/new/", job.test_form("1.80"), who="Somebody else")
    assert job.entry("test", "T3").revisions.get().who == "technician"
    curve = job.entry("curve", "Clay")
    assert (job.act(curve, "approve").status_code, job.get("/project/backup/").status_code) == (403, 403)
    cli("project", "change-user", project, "technician", "--role", "engineer")
    assert cli("project", "users", project).out == "technician\tengineer\n"
    assert "HX-Redirect" in job.act(curve, "approve")


def test_a_weak_password_or_a_second_user_of_a_name_is_refused(add_user):
    assert "too short" in add_user("engineer", "abc").err
    assert [add_user("engineer").status for _ in range(2)] == [0, 2]


def test_repeated_failures_are_slowed_even_for_the_right_password(app, add_user):
    add_user("engineer")
    assert [signed_in(app, "engineer", "wrong").status_code for _ in range(5)] == [403] * 4 + [429]
    assert signed_in(app, "engineer").status_code == 429


def test_the_wait_doubles_and_ends():
    throttle, keys = Throttle(), [("name", "a")]
    assert [throttle.wait(keys, now) for now in (0, 0, 0, 0, 1, 5, 6, 15, 15)] == [0, 0, 0, 0, 4, 0, 9, 0, 20]


@pytest.mark.parametrize(("asked", "reached"), [("/lots/", "/lots/"), ("//elsewhere.example/", "/")])
def test_a_sign_in_leads_only_into_the_app(app, add_user, asked, reached):
    add_user("engineer")
    assert signed_in(app, "engineer", address=f"/sign-in/?next={asked}")["Location"] == reached


@pytest.mark.parametrize(
    ("host", "alone", "shared"),
    [("localhost:8350", 200, 302), ("[::1]", 200, 302), ("192.0.2.7", 400, 302), ("elsewhere.example", 400, 400)],
)
def test_host_names_are_checked(app, add_user, host, alone, shared):
    assert app.get("/", HTTP_HOST=host).status_code == alone
    add_user("engineer")
    server.set_access("0.0.0.0", [])
    assert app.get("/", HTTP_HOST=host).status_code == shared


def test_behind_tls_the_name_is_known_and_cookies_are_secure(app, add_user):
    add_user("engineer")
    server.set_access("127.0.0.1", ["https://lab.example"])
    assert app.get("/sign-in/", HTTP_HOST="lab.example").cookies["csrftoken"]["secure"]
    with pytest.raises(InputError, match="--url needs an address"):
        server.set_access("127.0.0.1", ["lab.example"])


def test_a_post_needs_the_pages_own_token(new_app):
    app = new_app(enforce_csrf_checks=True)
    assert app.send("/example/").status_code == 403
    token = app.get("/").cookies["csrftoken"].value
    foreign = app.post("/example/", {"csrfmiddlewaretoken": token}, HTTP_ORIGIN="https://elsewhere.example")
    assert foreign.status_code == 403
    assert app.saved("/example/", csrfmiddlewaretoken=token) == "/"


def test_pages_allow_no_outside_or_inline_content(app):
    for response in (app.get("/"), app.get("/nowhere/")):
        assert "default-src 'none'; script-src 'self'; style-src 'self'" in response["Content-Security-Policy"]
    assert not settings.DEBUG


def test_an_upload_over_the_limit_is_refused_unread(app):
    refused = app.post("/import/", CONTENT_LENGTH="300000001")
    assert (refused.status_code, "limit of 300 MB" in refused.text) == (413, True)
