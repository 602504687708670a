"""What `make conformance` has unpacked from Debian's packages."""

from tests.support.commands import BUILD

LINUX = BUILD / "linux"
TREES = {path.stem: path for path in sorted(
    BUILD.glob("boards/usr/lib/*/images/*/armhf/text/**/*.dtb"))}


def kernel():
    return next(BUILD.glob("kernel/**/vmlinuz-*armmp"))
