"""Runs the built command, which the LANERNG environment variable names."""

import os
import subprocess

import pytest


class Command:
    def __init__(self, directory):
        self.path = os.environ["LANERNG"]
        self.directory = directory

    def argv(self, line):
        return [self.path, *line.split()]

    def run(self, line, **options):
        options.setdefault("stdout", subprocess.PIPE)
        return subprocess.run(
            self.argv(line), stderr=subprocess.PIPE, timeout=300, check=False, **options
        )

    def out(self, line, **options):
        result = self.run(line, **options)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def error(self, line, status=2, **options):
        """The one line of a failure that wrote nothing and changed no file."""
        before = self.files()
        result = self.run(line, **options)
        message = result.stderr.decode()
        assert result.returncode == status, message
        assert not result.stdout
        assert message.startswith("lanerng: ")
        assert message.count("\n") == 1
        assert self.files() == before
        return message

    def files(self):
        return {path.name: path.read_bytes() for path in self.directory.iterdir() if path.is_file()}


@pytest.fixture
def lanerng(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Command(tmp_path)
