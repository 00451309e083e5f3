"""A list of patients, from a CSV or XLSX file: `sheet` reads it, and `preview` judges each row."""
