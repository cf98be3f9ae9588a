"""Who may sign in. Django's staff mark stands for an engineer."""

from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError

from soilcompact.core.errors import InputError, quoted, unknown_name

ROLES = ("technician", "engineer")


def role_of(user: User) -> str:
    return ROLES[user.is_staff]


def all_users() -> list[tuple[str, str]]:
    return [(user.username, role_of(user)) for user in User.objects.order_by("username")]


def as_spelt(name: str) -> str:
    """A phone capitalises the first letter that is typed, so capitals do not tell names apart."""
    name = User.normalize_username(name.strip())
    return next((known for known, _ in all_users() if known.casefold() == name.casefold()), name)


def user_named(name: str) -> User:
    if user := User.objects.filter(username=as_spelt(name)).first():
        return user
    if not User.objects.exists():
        raise InputError("The project has no users. Add one with `soilcompact project add-user`.")
    raise unknown_name("user", name, [known for known, _ in all_users()])


def new_user(name: str) -> User:
    name = User.normalize_username(name.strip())
    if not 0 < len(name) <= 150 or not name.isprintable():
        raise InputError("A user's name has 1 to 150 letters, on one line.")
    if User.objects.filter(username=as_spelt(name)).exists():
        raise InputError(f"There is a user called {quoted(name)} already. Choose another name.")
    return User(username=name)


def set_role(user: User, role: str) -> None:
    if role not in ROLES:
        raise unknown_name("role", role, ROLES, "--role")
    user.is_staff = role == "engineer"


def set_password(user: User, password: str) -> None:
    """It also ends the user's sessions."""
    try:
        validate_password(password)
    except ValidationError as error:
        raise InputError(f"{' '.join(error.messages)} Choose another.") from None
    user.set_password(password)
