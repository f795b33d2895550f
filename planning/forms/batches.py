"""Starting a batch, and uploading outlines."""

from typing import Any

from django import forms
from django.db.models import Count
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from planning.files.limits import MEGABYTE
from planning.files.outlines.features import MAX_BYTES
from planning.forms.parameters import form_field
from planning.forms.rings import choices_field
from planning.forms.solving import SolveForm
from planning.models import DikeRing, DiscountSchedule, Discretization, Scenario, Team
from planning.models.batch import Batch
from planning.operations.documents import presets
from planning.operations.runs.batches import ASSUMPTIONS, OUTLOOKS, outlook_names, rings_without

OPTIONS = ("gap", "time_limit")
MOST_RINGS_NAMED = 30


class BatchForm(forms.ModelForm[Batch]):
    scope = forms.ChoiceField(
        label=_("Rings to solve"),
        choices={"all": _("All rings of the team"), "chosen": _("Only those that I tick")},
        initial="all",
        help_text=_(
            "Archived rings are left out. The totals count each area once and no invented rings, "
            "unless you choose otherwise on the batch’s page."
        ),
        widget=forms.RadioSelect,
    )
    rings = forms.ModelMultipleChoiceField(DikeRing.objects.none(), required=False)
    allow_missing = forms.BooleanField(
        label=_("Solve rings that lack a chosen outlook with their own figures"), required=False
    )

    class Meta:
        model = Batch
        formfield_callback = form_field
        fields = ("name", *ASSUMPTIONS, *OUTLOOKS)
        labels = {"name": _("Name of the batch")}

    def __init__(self, team: Team, data: QueryDict | None, like: Batch | None = None) -> None:
        """With `like`, the form starts from the rings and assumptions of that batch."""
        self.team = team
        self.in_use = team.rings.filter(archived=False).only("team", "code", "name", "archived")
        initial = self._as_in(like) if like else self._usual()
        super().__init__(data, instance=Batch(team=team), initial=initial)
        choices_field(self, "rings").queryset = self.in_use
        for name, model in (
            ("discount_schedule", DiscountSchedule),
            ("discretization", Discretization),
        ):
            field = choices_field(self, name)
            field.queryset, field.empty_label = model.objects.usable_by(team.pk), None
        for name in OUTLOOKS:
            names = outlook_names(team, name)
            self.fields[name] = forms.ChoiceField(
                label=self.fields[name].label,
                required=False,
                choices=[("", _("None: each ring's own figures")), *((n, n) for n in names)],
            )
        solving = SolveForm()
        self.fields |= {name: solving.fields[name] for name in OPTIONS}
        self.fields["time_limit"].label = _("Time limit for each ring (seconds)")

    def _usual(self) -> dict[str, Any]:
        """What most of the team's scenarios assume, since the figures were made for that year."""
        scenarios = Scenario.objects.filter(ring__in=self.in_use, archived=False)
        groups = scenarios.values("start_year", "discount_schedule").annotate(uses=Count("pk"))
        grids = Discretization.objects.filter(team=None, name=presets.DEFAULT_GRID)
        usual: Any = groups.order_by("-uses").first() or {}
        return {"discretization": grids.first(), **usual}

    def _as_in(self, batch: Batch) -> dict[str, Any]:
        rings = list(
            self.in_use.filter(pk__in=batch.entries.values("ring")).values_list("pk", flat=True)
        )
        initial = {name: getattr(batch, name) for name in (*ASSUMPTIONS, *OUTLOOKS)}
        if len(rings) < self.in_use.count():
            initial |= {"scope": "chosen", "rings": rings}
        return {**initial, **batch.options}

    @property
    def ring_choices(self) -> list[tuple[DikeRing, bool]]:
        """Each ring, and whether it is ticked. A widget for each would be slow with a thousand."""
        ticked = set(map(str, self["rings"].value() or ()))
        rings = choices_field(self, "rings").queryset or ()
        return [(ring, str(ring.pk) in ticked) for ring in rings]

    def clean(self) -> None:
        super().clean()
        typed = self.cleaned_data
        everything = typed.get("scope") == "all"
        rings = typed["rings"] = list(self.in_use if everything else typed.get("rings", ()))
        if not rings:
            self.add_error("scope", _("Choose at least one ring."))
        start, first = typed.get("start_year"), typed.get("first_works_year")
        if start and first and first < start:
            self.add_error("first_works_year", _("Works cannot be finished before the start year."))
        for field in OUTLOOKS:
            if typed.get(field) and not typed.get("allow_missing"):
                self._name_those_without(field, rings)
        self.instance.options = {n: typed[n] for n in OPTIONS if typed.get(n) is not None}

    def _name_those_without(self, field: str, rings: list[DikeRing]) -> None:
        if lacking := rings_without(self.team, rings, field, self.cleaned_data[field]):
            codes = [ring.code for ring in lacking[:MOST_RINGS_NAMED]]
            message = _(
                "Rings without this outlook (%(count)s): %(rings)s. Leave them out, or tick below "
                "that they are solved with their own figures."
            )
            named = ", ".join([*codes, "…"] if len(lacking) > len(codes) else codes)
            self.add_error(field, message % {"count": len(lacking), "rings": named})


class OutlineForm(forms.Form):
    file = forms.FileField(label=_("File with outlines"), max_length=255)
    ring = forms.ModelChoiceField(
        DikeRing.objects.none(),
        label=_("The file is of"),
        required=False,
        empty_label=_("Many rings: match each feature by its properties"),
    )
    code_property = forms.CharField(
        label=_("Property that holds the ring's code"),
        required=False,
        max_length=200,
        help_text=_(
            "Empty: code, ring, or dijkringnummer with dijkringdeel; or else the name or the id."
        ),
    )

    def __init__(self, team: Team, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        choices_field(self, "ring").queryset = team.rings.all()
        self.fields["file"].widget.attrs["accept"] = ".geojson,.json,.zip,.gpkg"
        self.fields["file"].help_text = _(
            "GeoJSON, Esri JSON, a GeoPackage or a zipped shapefile, up to %(limit)s MB. "
            "Lines or polygons, in WGS 84 or the Dutch RD grid."
        ) % {"limit": MAX_BYTES // MEGABYTE}
