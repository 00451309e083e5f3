from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("assessment", "0006_jobs_heard"),
    ]

    operations = [
        migrations.CreateModel(
            name="Stamp",
            fields=[
                ("token", models.BigIntegerField(primary_key=True, serialize=False)),
                ("patient_number", models.BigIntegerField(db_index=True)),
            ],
        ),
    ]
