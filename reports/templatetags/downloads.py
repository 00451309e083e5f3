from django import template

from reports.skeletons import recorded_a_skeleton

register = template.Library()
register.filter(recorded_a_skeleton)
