"""Reads the Dockerfile and the compose file, and builds an image's steps into a folder."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from string import Template

ROOT = Path(__file__).resolve().parents[2]
COMPOSE = shutil.which("docker-compose", path=f"{Path(sys.executable).parent}:{os.environ['PATH']}")
_IMAGE_FOLDERS = re.compile(r"(?<![\w/.])(/opt/manywalks|/data)\b")
_ONLY_FOR_DOCKER = ("ARG", "EXPOSE", "USER")


def compose(*flags, **variables):
    """The outcome of `docker-compose config` with these variables and no others."""
    command = [COMPOSE, "--env-file", os.devnull, *flags, "config", "--format", "json"]
    environment = {"PATH": os.environ["PATH"]} | variables
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)


def services(*flags, **variables):
    answer = compose(*flags, **variables)
    assert answer.returncode == 0, answer.stderr
    return json.loads(answer.stdout)["services"]


def instructions(target):
    """(word, argument) for each instruction of a stage and of the stages that it builds on."""
    text = re.sub(r"(?m)^\s*#.*\n", "", (ROOT / "docker" / "Dockerfile").read_text())
    stages = {}
    for line in filter(None, text.replace("\\\n", " ").splitlines()):
        word, argument = line.split(None, 1)
        if word == "FROM":
            parent, _, name = argument.split()
            stage = stages[name] = list(stages.get(parent, []))
        else:
            stage.append((word, argument))
    return stages[target]


def copy_context(folder):
    """What .dockerignore lets through. It must stay a list of what is allowed."""
    rules = re.findall(r"(?m)^[^#\n].*", (ROOT / ".dockerignore").read_text())
    assert rules[0] == "*"
    ignored = shutil.ignore_patterns(*(rule[3:] for rule in rules if rule.startswith("**/")))
    for name in (rule[1:] for rule in rules if rule.startswith("!")):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=ignored)
        else:
            shutil.copy(ROOT / name, folder / name)


class Image:
    """A stage, carried out on this machine with its absolute folders moved below `folder`."""

    def __init__(self, target, folder):
        self.root, self.context = folder / "root", folder / "context"
        copy_context(self.context)
        self.workdir, self.commands = self.root, {}
        (bare := folder / "bin").mkdir()
        (bare / "python").symlink_to(Path(sys.executable).resolve())
        ours = ("MANYWALKS_", "AWS_", "NUMBA_", "PYTHON", "VIRTUAL_ENV")
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith(ours)}
        self.environment["PATH"] = f"{bare}:{os.defpath}"
        for word, argument in instructions(target):
            print(word, " ".join(argument.split()), flush=True)
            self._carry_out(word, _IMAGE_FOLDERS.sub(rf"{self.root}\1", argument))

    def run(self, command, **variables):
        return subprocess.run(command, cwd=self.workdir, env=self.environment | variables)

    def _carry_out(self, word, argument):
        if word == "ENV":
            for name, value in (pair.split("=", 1) for pair in shlex.split(argument)):
                self.environment[name] = Template(value).substitute(self.environment)
        elif word == "WORKDIR":
            self.workdir = Path(argument)
            self.workdir.mkdir(parents=True, exist_ok=True)
        elif word == "COPY":
            *sources, target = argument.split()
            for source in (self.context / name for name in sources):
                if source.is_dir():
                    shutil.copytree(source, self.workdir / target, dirs_exist_ok=True)
                else:
                    shutil.copy(source, self.workdir / target)
        elif word == "RUN":
            if not argument.startswith("useradd"):  # this machine's users are not ours to change
                self.run(["sh", "-c", argument]).check_returncode()
        elif word in ("ENTRYPOINT", "CMD", "HEALTHCHECK"):
            self.commands[word] = json.loads(argument[argument.index("[") :])
        else:
            assert word in _ONLY_FOR_DOCKER, f"{word} cannot be replayed"
