"""Recognises what a column holds by its heading, in English or Spanish."""

import re

from django.utils.translation import gettext_lazy as _

from patients.importing.words import folded, names_another_person, without_remarks

KINDS = {
    "name": _("Name"),
    "first_name": _("First name"),
    "last_name": _("Last name"),
    "second_last_name": _("Second last name"),
    "email": _("Email"),
    "born_on": _("Date of birth"),
    "record_number": _("Record number"),
    "phone": _("Phone"),
    "therapist": _("Therapist"),
    "time_zone": _("Time zone"),
    "language": _("Language"),
    "status": _("Status"),
    "died_on": _("Date of death"),
    "has_died": _("Has died (yes or no)"),
    "is_alive": _("Is alive (yes or no)"),
    "is_active": _("Is active (yes or no)"),
    "is_inactive": _("Is archived (yes or no, or a date)"),
}
NAME_KINDS = ("name", "first_name", "last_name", "second_last_name")

_WHOSE = "(?:(?:patient|client|customer|member|person|serviceuser|resident|participant)s?|pt|pat)"
_BEFORE = f"{_WHOSE}?(?:legal|primary|main|preferred(?!name|first)|current)?"
_AFTER = f"(?:(?:of)?{_WHOSE}|(?:del?)?(?:paciente|cliente|usuario)|principal|preferido|value)?"
_NO = "(?:number|num|nbr|no|nr|id|code)"
_NUMERO = "(?:(?:numero|num|nro|no|n|codigo|cod|id)(?:de)?)"
_PHONE = "(?:(?:telecom)?phone|telephone|tel|ph|telefonos?|telf?|tl?fno|tlf|fono)"
_EMAIL = "(?:e?mail(?:address|addr|id)?|(?:direccion(?:de)?)?correo(?:electronico|e)?)"
_MOBILE = "(?:mobile|mob|cell|cellular|wireless|sms|movil|celular|whatsapp)"
_HOME = "(?:home|hm|landline|contacto?|day(?:time)?|eve(?:ning)?|personal|fijo|casa|particular)"
_WORK = "(?:work|wk|business|office|other|alt|alternate|alternative|secondary|trabajo|otro)"
_DEATH = "(?:death|deceased?|decd|died|dead|fallecimiento|fallecid[oa]a?|defuncion|muerte|exitus)"
_FLAG = "(?:flag|indicator|ind|status|boolean|yn|yesno|sn|sino)?"


def _phone(which: str) -> str:
    return f"{_NUMERO}?(?:{which}{_PHONE}?|{_PHONE}{_NO}?(?:de)?{which}){_NO}?[12]?"


# Each is matched against a heading's letters and digits. Among those of a kind, the best is first.
_HEADINGS = [
    ("name", "(?:full|complete|display)name|nombrecompleto|nombres?y?apellidos?"),
    ("name", "apellidos?y?nombres?|(?:name)?(?:last(?:name)?|surname)(?:first|fore)(?:name)?"),
    ("name", f"(?:name)?first(?:name)?(?:and)?last(?:name)?|names?|{_WHOSE}|paciente|cliente"),
    ("name", f"{_WHOSE}details"),
    ("first_name", "(?:first|given|fore|christian|f)names?|(?:name)?(?:first|given)"),
    ("first_name", "(?:primer)?nombres?(?:depila)?|callingname"),
    ("last_name", "(?:last|family|sur|l)names?|(?:name)?(?:last|family)"),
    ("last_name", "(?:primer|1er|1o?)?apellidos?(?:paterno|1o?)?"),
    (
        "second_last_name",
        "(?:segundo|2d?o?)apellido|apellido(?:materno|2o?)|second(?:last|sur)name",
    ),
    ("email", f"(?:home|personal|contact)?{_EMAIL}(?:home|personal|(?:de)?contacto)?1?"),
    ("email", f"{_WORK}{_EMAIL}|{_EMAIL}(?:{_WORK}|[23])"),
    ("born_on", "d(?:ate)?(?:of)?birth|dob|birth(?:date|day|dt)|(?:date)?born(?:on)?|bdate"),
    ("born_on", "(?:fecha|fec|fch|f)?(?:de)?(?:nacimiento|nacim|nac)|fdn|cumpleanos"),
    ("record_number", f"mrn{_NO}?|(?:medical|med|health)?rec(?:ord)?{_NO}?|mr{_NO}|nhc"),
    ("record_number", f"{_NUMERO}?(?:historia(?:clinica)?|hc|expediente|ficha)"),
    ("record_number", f"(?:chart|hospital|hosp|file|case|ur|unit){_NO}|chart|urn"),
    ("record_number", f"{_WHOSE}(?:{_NO}|ref|reference|identifier)|{_NUMERO}(?:paciente|cliente)"),
    ("record_number", "id|pid|pubpid|patnum|identifier|identificador"),
    ("record_number", f"(?:account|acct|ref|reference|external|id){_NO}|ref|reference|codigo"),
    ("record_number", f"(?:nhs|chi|nhi){_NO}?"),
    ("phone", _phone(_MOBILE)),
    ("phone", f"{_NUMERO}?{_PHONE}(?:{_NO}s?)?1?"),
    ("phone", f"(?!(?:contacto?|day|personal|casa)[12]?$){_phone(_HOME)}"),
    ("phone", f"(?!{_WORK}(?:id|code)?[12]?$){_phone(_WORK)}|{_PHONE}{_NO}?[23]"),
    (
        "therapist",
        "(?:assigned|treating|usual|lead)?(?:(?:physio|physical)?therapist|physio|(?:fisio)?terapeuta"
        "|fisio|kinesiologo)s?(?:name|email|asignad[oa]|responsable)?",
    ),
    (
        "therapist",
        "(?:assigned|treating|rendering|usual|lead|default)?(?:practitioner|clinician|provider|profesional)"
        "(?:name|email)?|assignedto",
    ),
    ("time_zone", "timezone(?:name)?|tz|zone|zonahoraria|husohorario"),
    ("language", "(?:spoken)?(?:language|lang)(?:spoken|preference|code)?|locale|idioma|lengua"),
    (
        "status",
        "(?:record|account|registration|vital|life)?status|estado(?:vital)?|estatus|situacion",
    ),
    (
        "died_on",
        f"dod|(?:date(?:time)?|dt|fecha|f|year)(?:of|de)?{_DEATH}|{_DEATH}(?:date(?:time)?|dt|on|at|year)",
    ),
    ("has_died", f"(?:is|has|ha)?{_DEATH}{_FLAG}|rip|expired?flag|passedaway"),
    ("has_died", "(?:death|deceased|fallecid|exitus).+|.+(?:ofdeath|defuncion|fallecimiento)"),
    ("is_alive", f"(?:is)?(?:alive|living|viv[oa]a?){_FLAG}"),
    ("is_active", f"(?:is)?(?:active|activ[oa]a?){_FLAG}"),
    (
        "is_inactive",
        f"(?:is|date)?(?:inactive|archived|deleted|discharged|inactiv[oa]|archivad[oa]"
        f"|(?:fecha)?(?:de)?baja)(?:at|on|date)?{_FLAG}",
    ),
]
_PATTERNS = [(kind, re.compile(f"{_BEFORE}(?:{words}){_AFTER}")) for kind, words in _HEADINGS]
_DATE_FORMAT = re.compile(r"\b(dd?|mm?|yyyy|aaaa)\W(dd?|mm?)\W(yy(yy)?|aa(aa)?|dd)\b")


def recognise(heading: str) -> tuple[str, int]:
    """Its kind, or nothing, and its rank. "Email (carer)" is not the patient's."""
    if 0 < len(heading) <= 80 and not names_another_person(heading):
        text = _DATE_FORMAT.sub("", folded(heading)).replace("#", "no")
        for spelling in dict.fromkeys((text, without_remarks(text)[0])):
            letters = re.sub("[^a-z0-9]", "", spelling)
            for rank, (kind, pattern) in enumerate(_PATTERNS):
                if pattern.fullmatch(letters):
                    return kind, rank
    return "", len(_PATTERNS)
