"""A table of small forms, with rows that can be added and removed."""

import hashlib
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext as _

Data = Mapping[str, str]
REMOVE = "remove"


class Rows:
    """Unlike a formset, it names a row by what it stands for and not by its place.

    So what one person typed still lands in the right row after another has added or removed one.
    """

    def __init__(
        self,
        name: str,
        data: Data | None,
        make_form: Callable[..., forms.BaseForm],
        stored: Mapping[Any, Mapping[str, Any]],
        *,
        title: Callable[[forms.BaseForm], str],
        fixed: bool = False,
        can_add: bool = True,
    ) -> None:
        """`stored` maps the key of each existing row to the arguments of its form.

        A `fixed` table has those rows and no others.
        """
        self.name, self.title, self.fixed, self._make_form = name, title, fixed, make_form
        self.can_add = can_add and not fixed
        options = {str(key): arguments for key, arguments in stored.items()}
        self.stored = [self._row(key, data, **arguments) for key, arguments in options.items()]
        added = [key for key in self._keys_in(data or {}) if key not in options]
        if data is None and not options:
            added = ["new"]
        self.added = [self._row(k, data, empty_permitted=True) for k in added if self.can_add]
        self.forms = [*self.stored, *self.added]

    def _keys_in(self, data: Data) -> list[str]:
        parts = (key.split("-") for key in data)
        return list(dict.fromkeys(p[1] for p in parts if len(p) == 3 and p[0] == self.name))

    def _row(self, key: str, data: Data | None, **arguments: Any) -> forms.BaseForm:
        form = self._make_form(
            data=data, prefix=f"{self.name}-{key}", use_required_attribute=False, **arguments
        )
        if not self.fixed:
            form.fields[REMOVE] = forms.BooleanField(label=_("Remove"), required=False)
        for name, field in form.fields.items():
            field.widget.attrs["class"] = _css_class(field.widget)
            field.widget.attrs["aria-labelledby"] = f"{self.name}-{name}-label"
            if field.help_text:
                field.widget.attrs["aria-describedby"] = f"{self.name}-{name}-help"
        return form

    @cached_property
    def blank(self) -> forms.BaseForm:
        """The row that the page copies to add one."""
        return self._row("__key__", None)

    @cached_property
    def kept(self) -> list[Any]:
        """The rows to save: not ticked for removal, and not added and left blank."""
        filled = [*self.stored, *(form for form in self.added if form.has_changed())]
        return [form for form in filled if not _is_removed(form)]

    @property
    def removed(self) -> list[Any]:
        return [form for form in self.stored if _is_removed(form)]

    @property
    def faulty(self) -> list[forms.BaseForm]:
        return [form for form in self.kept if form.errors]

    def refuse_repeats(self, *names: str, message: str) -> None:
        """Fault each row that has the same values in these fields as an earlier row."""
        seen = set()
        for form in self.kept:
            if form.errors.keys() & set(names):
                continue
            if (values := tuple(form.cleaned_data[name] for name in names)) in seen:
                form.add_error(names[0], message)
            seen.add(values)


def key_of(name: str) -> str:
    """Stands for any text in the name of an input."""
    return hashlib.sha256(name.encode()).hexdigest()[:12]


def _is_removed(form: forms.BaseForm) -> bool:
    return REMOVE in form.fields and bool(form[REMOVE].data)


def _css_class(widget: forms.Widget) -> str:
    if isinstance(widget, forms.CheckboxInput):
        return "form-check-input"
    if isinstance(widget, forms.Select):
        return "form-select form-select-sm"
    return "form-control form-control-sm"
