"""Git repositories for tests, whatever the user's own settings are."""

import os

from tests.support.commands import run


def git(top, *words):
    return run("git", "-c", "user.name=test", "-c", "user.email=", "-c",
               "gc.auto=0", *words, cwd=top, timeout=300,
               env={"GIT_CONFIG_GLOBAL": os.devnull,
                    "GIT_CONFIG_SYSTEM": os.devnull}).stdout


def commit_all(top):
    git(top, "add", "-A")
    git(top, "commit", "-qm", "A change")


def snapshot(top):
    """What tells that the work tree has been touched."""
    return git(top, "status", "--porcelain", "--branch"), {
        path: path.lstat().st_mtime_ns for path in top.rglob("*")
        if ".git" not in path.parts}
