"""Builds the files in `bodies/` from MakeHuman's data. Nothing else imports this."""
