"""What `make conformance` has unpacked from Debian's packages."""

from scripts.runner.settings import fetched
from tests.support.commands import BUILD

LINUX = BUILD / "linux"
TREES = {path.stem: path for path in sorted(
    BUILD.glob("boards/usr/lib/*/images/*/armhf/text/**/*.dtb"))}


def kernel(name="kernel"):
    return fetched(name, "vmlinuz")[0]
