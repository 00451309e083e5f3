"""Django's templates, except that a bare `{{ number }}` is never localised.

Spanish would write 1,5 into coordinates, attributes and addresses. A number for people to read
goes through `floatformat`, which follows the language all the same.
"""

from typing import Any

from django.http import HttpRequest
from django.template import TemplateDoesNotExist
from django.template.backends import django as backend
from django.template.context import make_context
from django.utils.safestring import SafeString


class Template(backend.Template):
    backend: "Templates"

    def render(self, context: Any = None, request: HttpRequest | None = None) -> SafeString:
        full = make_context(context, request, autoescape=self.backend.engine.autoescape)
        full.use_l10n = False
        try:
            return self.template.render(full)
        except TemplateDoesNotExist as error:
            backend.reraise(error, self.backend)


class Templates(backend.DjangoTemplates):
    def from_string(self, template_code: str) -> Template:
        return Template(self.engine.from_string(template_code), self)

    def get_template(self, template_name: str) -> Template:
        return Template(super().get_template(template_name).template, self)
