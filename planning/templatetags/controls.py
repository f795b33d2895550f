"""Form controls and navigation links, with Bootstrap's classes."""

from django import forms, template
from django.core.paginator import Page
from django.db.models import Model
from django.template.context import RequestContext
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

register = template.Library()


@register.filter
def control(field: forms.BoundField, label: str = "") -> str:
    """The field's widget. `label` names it for screen readers where no label shows, as in grids."""
    widget = field.field.widget
    if isinstance(widget, forms.CheckboxInput | forms.RadioSelect):
        style = "form-check-input"
    else:
        style = "form-select" if isinstance(widget, forms.Select) else "form-control"
    classes = [widget.attrs.get("class", ""), style, "is-invalid" if field.errors else ""]
    attributes: dict[str, str | bool] = {"class": " ".join(filter(None, classes))}
    if label:
        attributes["aria-label"] = label
    return field.as_widget(attrs=attributes)


@register.simple_tag(takes_context=True)
def nav_link(
    context: RequestContext, route: str, label: str, *also: str, count: int = 0
) -> SafeString:
    """An entry of the main menu, marked below its own address and below those in `also`."""
    url = reverse(route)
    current = "true" if context.request.path.startswith((url, *also)) else "false"
    badge = format_html(' <span class="count">{}</span>', count) if count else ""
    link = '<li><a class="nav-link" href="{}" aria-current="{}">{}{}</a></li>'
    return format_html(link, url, current, label, badge)


@register.filter
def nearby_pages(page: Page[Model]) -> list[str | int]:
    return list(page.paginator.get_elided_page_range(page.number, on_each_side=1, on_ends=1))
