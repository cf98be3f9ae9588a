"""Where things are."""

from django.urls import reverse


def address_of(kind: str, number: int) -> str:
    if kind == "form":
        return reverse("form", args=[number])
    return f"/{kind}s/{number}/" if kind in ("curve", "test", "lot", "spec") else "/project/"
