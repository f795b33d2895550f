import planning.models.validators
from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

import solver


def fill_flood_probability(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """From each stored plan. A record that cannot be read keeps an empty column."""
    runs = apps.get_model("planning", "Run").objects.using(schema_editor.connection.alias)
    for pk in list(runs.exclude(objective=None).values_list("pk", flat=True)):
        document, result = runs.values_list("version__document", "result").get(pk=pk)
        try:
            works = solver.Result.from_json(result or {}).works
            series = solver.yearly_series(solver.parse_document(document), works)
        except (ValueError, TypeError, KeyError):
            continue
        by_year = dict(zip(series.years, series.ring_probability))
        runs.filter(pk=pk).update(flood_probability=by_year.get(2050))


class Migration(migrations.Migration):

    dependencies = [
        ('planning', '0002_archived_rings_and_withdrawn_studies'),
    ]

    operations = [
        migrations.AddField(
            model_name='run',
            name='flood_probability',
            field=models.FloatField(blank=True, help_text='Of the ring with this plan, in the middle of that year.', null=True, verbose_name='flood probability in 2050 (per year)'),
        ),
        migrations.AlterField(
            model_name='historicalscenario',
            name='standards',
            field=models.JSONField(blank=True, default=list, help_text='Rows of from_year and max_probability, which the ring must meet from then. With segments, a list of names, a row holds for those alone.', validators=[planning.models.validators.standards], verbose_name='standards'),
        ),
        migrations.AlterField(
            model_name='scenario',
            name='standards',
            field=models.JSONField(blank=True, default=list, help_text='Rows of from_year and max_probability, which the ring must meet from then. With segments, a list of names, a row holds for those alone.', validators=[planning.models.validators.standards], verbose_name='standards'),
        ),
        migrations.RunPython(fill_flood_probability, migrations.RunPython.noop),
    ]
