"""Day before month and a 24-hour clock, where Django's English is American."""

DATE_FORMAT = "j F Y"
TIME_FORMAT = "H:i"
DATETIME_FORMAT = "j F Y, H:i"
MONTH_DAY_FORMAT = "j F"
SHORT_DATE_FORMAT = "j M Y"
SHORT_DATETIME_FORMAT = "j M Y, H:i"

SHORT_MONTH_DAY_FORMAT = "j M"
SHORT_WEEKDAY_DATETIME_FORMAT = "D j M, H:i"
WEEKDAY_DATE_FORMAT = "l j F"
WEEKDAY_TIME_FORMAT = "l, H:i"
