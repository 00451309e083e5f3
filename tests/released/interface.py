"""What programs call: routes, the API and commands."""

import re

import click
from django.test import Client
from django.urls import URLResolver, get_resolver

from rehab_platform.asgi import socket_patterns
from rehab_platform.cli import main


def openapi():
    return Client(SERVER_NAME="localhost").get("/api/v1/schema/").json()


def routes():
    """Of pages and sockets, without their arguments' names, which no caller sees."""

    def walk(patterns, start):
        for one in patterns:
            path = start + str(one.pattern).strip("^$")
            yield from walk(one.url_patterns, path) if isinstance(one, URLResolver) else [path]

    paths = walk([*get_resolver().url_patterns, *socket_patterns], "/")
    return sorted({re.sub(r"\?P<\w+>|:\w+(?=>)", "", path) for path in paths})


def commands():
    """Each flag, and each argument by its place."""

    def described(parameter):
        return {
            "required": parameter.required,
            "takes_value": not getattr(parameter, "is_flag", False),
            "choices": [str(one) for one in getattr(parameter.type, "choices", ())],
        }

    found = {}
    for name, command in main.commands.items():
        arguments = [one for one in command.params if isinstance(one, click.Argument)]
        options = [one for one in command.params if one not in arguments]
        found[name] = {f"argument {k}": described(one) for k, one in enumerate(arguments, 1)} | {
            flag: described(one) for one in options for flag in (*one.opts, *one.secondary_opts)
        }
    return found
