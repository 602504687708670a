"""The parts of scripts/qemu.py."""
