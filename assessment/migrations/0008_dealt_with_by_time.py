from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("assessment", "0007_stamps"),
        ("patients", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddIndex(
            model_name="dealtwith",
            index=models.Index(fields=["patient", "at"], name="assessment__patient_adbe8f_idx"),
        ),
    ]
