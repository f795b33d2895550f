from django.apps.registry import Apps
from django.db import migrations, models

from planning.operations.audit import sealing


def seal_what_is_stored(apps: Apps, schema_editor: object) -> None:
    sealing.seal_all(apps)


class Migration(migrations.Migration):

    dependencies = [
        ('planning', '0004_main_scenario'),
    ]

    operations = [
        migrations.CreateModel(
            name='Seal',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(max_length=100, verbose_name='kind')),
                ('columns', models.JSONField()),
                ('digests', models.JSONField()),
                ('position', models.PositiveBigIntegerField(null=True, unique=True, verbose_name='position')),
                ('previous', models.CharField(blank=True, max_length=64)),
                ('sha256', models.CharField(blank=True, max_length=64, verbose_name='SHA-256')),
            ],
            options={
                'indexes': [models.Index(fields=['kind', 'id'], name='seal_by_kind')],
            },
        ),
        migrations.RunPython(seal_what_is_stored, migrations.RunPython.noop),
    ]
