"""Builds the Python package for pip (PEP 517) with CMake and the standard library, so no index is needed."""

import base64
import hashlib
import io
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build" / "wheel"
SOURCES = ["CMakeLists.txt", "CMakePresets.json", "pyproject.toml", "cmake", "examples", "python", "scripts",
           "src", "web"]
Settings = dict[str, object] | None


def version() -> str:
    return str(re.findall(r"project\(gamut VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0])


def metadata() -> str:
    return (f"Metadata-Version: 2.1\nName: gamut\nVersion: {version()}\n"
            "Summary: Runs GAML models that mix agents with differential equations\n"
            "Requires-Python: >=3.10\nRequires-Dist: numpy\nRequires-Dist: pandas\n")


def tag() -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    return f"{python}-{python}-{re.sub(r'[-.]', '_', sysconfig.get_platform())}"


def files_under(folder: Path) -> list[Path]:
    found: list[Path] = []
    for parent, folders, names in os.walk(folder, followlinks=True):
        folders[:] = [name for name in folders if name not in ("__pycache__", "node_modules", "results")]
        found += [Path(parent, name) for name in names]
    return sorted(found)


def compile_package() -> None:
    missing = [tool for tool in ("cmake", "ninja", "ccache", "clang++-19", "npm") if not shutil.which(tool)]
    if missing:
        sys.exit(f"building gamut needs {', '.join(missing)}: install the packages of scripts/packages.txt")
    commands = [
        ["cmake", "--preset", "release", "-B", str(BUILD), "-DGAMUT_TESTS=OFF",
         f"-DPython_EXECUTABLE={sys.executable}"],
        ["cmake", "--build", str(BUILD), "--target", "gamut_python", "--parallel", str(os.cpu_count() or 1)],
    ]
    if not (ROOT / "web" / "node_modules").exists():
        commands.insert(0, ["npm", "ci", "--prefix", "web", "--prefer-offline", "--no-audit"])
    for command in commands:
        subprocess.run(command, cwd=ROOT, check=True)


def record_line(name: str, contents: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(contents).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(contents)}\n"


def description() -> dict[str, bytes]:
    folder = f"gamut-{version()}.dist-info"
    wheel = f"Wheel-Version: 1.0\nGenerator: gamut\nRoot-Is-Purelib: false\nTag: {tag()}\n"
    return {f"{folder}/METADATA": metadata().encode(), f"{folder}/WHEEL": wheel.encode()}


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: Settings = None) -> str:
    """Lets pip find that a dependency is missing before the long build."""
    for name, contents in description().items():
        path = Path(metadata_directory, name)
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(contents)
    return f"gamut-{version()}.dist-info"


def build_wheel(wheel_directory: str, config_settings: Settings = None,
                metadata_directory: str | None = None) -> str:
    compile_package()
    package = BUILD / "python"
    files = {str(path.relative_to(package)): path.read_bytes() for path in files_under(package)}
    files.update(description())
    record = f"gamut-{version()}.dist-info/RECORD"
    files[record] = ("".join(record_line(*entry) for entry in files.items()) + f"{record},,\n").encode()
    name = f"gamut-{version()}-{tag()}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w", zipfile.ZIP_DEFLATED) as wheel:
        for path, contents in files.items():
            wheel.writestr(path, contents)
    return name


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    folder = f"gamut-{version()}"
    with tarfile.open(Path(sdist_directory, f"{folder}.tar.gz"), "w:gz") as archive:
        for source in (ROOT / name for name in SOURCES):
            for path in files_under(source) if source.is_dir() else [source]:
                archive.add(path, f"{folder}/{path.relative_to(ROOT)}")
        entry = tarfile.TarInfo(f"{folder}/PKG-INFO")
        entry.size = len(metadata())
        archive.addfile(entry, io.BytesIO(metadata().encode()))
    return f"{folder}.tar.gz"
