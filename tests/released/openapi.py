"""Compares two OpenAPI documents as a client would feel the difference."""

_WORDS = ("description", "summary", "title", "tags", "example", "examples")
_AT_MOST, _AT_LEAST = ("maximum", "maxLength", "maxItems"), ("minimum", "minLength", "minItems")


def breaks(old, new):
    """What a client of the `old` document would trip over."""
    return list(_compare(_inlined(old["paths"], old), _inlined(new["paths"], new), ("paths",)))


def _inlined(part, document):
    """With no references, and with parameters by name and alternatives by place."""
    if isinstance(part, list):
        return [_inlined(one, document) for one in part]
    if not isinstance(part, dict):
        return part
    if "$ref" in part:
        return _inlined(document["components"]["schemas"][part["$ref"].split("/")[-1]], document)
    found = {key: _inlined(one, document) for key, one in part.items()}
    if "responses" in found:
        listed = found.get("parameters", ())
        found["parameters"] = {f"{one['in']} {one['name']}": one for one in listed}
    for key in {"allOf", "oneOf", "anyOf"} & set(found):
        found[key] = dict(enumerate(found[key]))
    return found


def _compare(then, now, where):
    is_sent, key = "requestBody" in where or "parameters" in where, where[-1]
    if not (isinstance(then, dict) and isinstance(now, dict)):
        if not _still_holds(key, then, now):
            yield (*where, f"was {then}")
        return
    free = () if key == "properties" else (*_WORDS, "required") if is_sent else _WORDS
    if is_sent and key != "properties" and _needs(now, key) - _needs(then, key):
        yield (*where, "more is required")
    for name in (name for name in then if name not in free):
        if name in now:
            yield from _compare(then[name], now[name], (*where, name))
        elif key == "properties" or name not in (*_AT_MOST, *_AT_LEAST):
            yield (*where, name, "is gone")


def _needs(part, key):
    if key == "parameters":
        return {name for name, one in part.items() if one.get("required")}
    required = part.get("required") or ()
    return {"itself"} if required is True else set(required)


def _still_holds(key, then, now):
    if key in ("required", "enum", "security"):
        return all(one in now for one in then)
    return now >= then if key in _AT_MOST else now <= then if key in _AT_LEAST else now == then
