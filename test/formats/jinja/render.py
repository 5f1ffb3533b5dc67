"""Renders each job on standard input with the real engine. A render that fails gives null."""

import json
import sys

from jinja2 import DictLoader, Environment


def renderer(job):
    if job.get("language") == "format":
        return lambda values: job["source"].format(**values)
    extensions = ["jinja2.ext.do", "jinja2.ext.loopcontrols"]
    environment = Environment(loader=DictLoader(job.get("files", {})), extensions=extensions)
    return environment.from_string(job["source"]).render


def attempt(call, argument):
    try:
        return call(argument)
    except Exception:
        return None


def results(job):
    render = attempt(renderer, job)
    return [render and attempt(render, values) for values in job["values"]]


json.dump([results(job) for job in json.load(sys.stdin.buffer)], sys.stdout)
