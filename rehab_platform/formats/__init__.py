"""How each language writes dates. Templates name these: `{{ day|date:"WEEKDAY_DATE_FORMAT" }}`."""
