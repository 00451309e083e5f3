from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("patients", "0010_condition_from_episodes"),
    ]

    operations = [
        migrations.AddField(
            model_name="patient",
            name="figure_body",
            field=models.CharField(blank=True, default="", max_length=24),
        ),
        migrations.AddField(
            model_name="patient",
            name="figure_skin",
            field=models.CharField(blank=True, default="", max_length=24),
        ),
    ]
