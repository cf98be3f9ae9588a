"""Who may sign in, and in which role."""

from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError

from soilcompact.core.errors import InputError, quoted, unknown_name
from soilcompact.core.wording import by_face
from soilcompact.web.models import Role

# Each may do all that those before it may.
ROLES = ("client", "technician", "engineer", "manager")


def is_at_least(role: str, needed: str) -> bool:
    return ROLES.index(role) >= ROLES.index(needed)


def role_of(user: User) -> str:
    return Role.objects.filter(user=user).values_list("name", flat=True).first() or "client"


def has_a_manager() -> bool:
    return Role.objects.filter(name="manager").exists()


def rights_of(role: str) -> str:
    """Until there is a manager, the engineers manage."""
    return "manager" if role == "engineer" and not has_a_manager() else role


def all_users() -> list[tuple[str, str]]:
    users = User.objects.order_by("username").values_list("username", "role__name")
    return [(name, role or "client") for name, role in users]


def as_spelt(name: str) -> str:
    """A phone capitalises the first letter that is typed, so capitals do not tell names apart."""
    name = User.normalize_username(name.strip())
    return next((known for known, _ in all_users() if known.casefold() == name.casefold()), name)


def user_named(name: str) -> User:
    if user := User.objects.filter(username=as_spelt(name)).first():
        return user
    if not User.objects.exists():
        raise InputError(
            f"There are no users. Add one {by_face(command='with `soilcompact project add-user`', form='first')}."
        )
    raise unknown_name("user", name, [known for known, _ in all_users()])


def new_user(name: str) -> User:
    name = User.normalize_username(name.strip())
    if not 0 < len(name) <= 150 or not name.isprintable():
        raise InputError("A user's name has 1 to 150 letters, on one line.")
    if User.objects.filter(username=as_spelt(name)).exists():
        raise InputError(f"There is a user called {quoted(name)} already. Choose another name.")
    return User(username=name)


def check_role(role: str) -> None:
    if role not in ROLES:
        raise unknown_name("role", role, ROLES, by_face(command="--role", form="Role"))


def save_with_role(user: User, role: str) -> None:
    check_role(role)
    user.save()
    Role.objects.update_or_create(user=user, defaults={"name": role})


def set_password(user: User, password: str) -> None:
    """It also ends the user's sessions."""
    try:
        validate_password(password)
    except ValidationError as error:
        raise InputError(f"{' '.join(error.messages)} Choose another.") from None
    user.set_password(password)
