"""Rewrites the two lists beside this file. Run it after the runtime includes another header.

It needs clang, glibc's headers and mingw-w64's. src/toolchain/name_clashes reads the lists.
"""

import re
import subprocess
import textwrap
from pathlib import Path

HERE = Path(__file__).parent
SHIM = "errno stddef stdint string stdio stdarg"
POSIX = (
    "dirent fcntl poll pthread sched setjmp signal stdlib sys/mman sys/stat sys/wait time unistd"
)
WINDOWS = "fcntl io setjmp signal stdlib sys/stat windows shellapi"
DECLARATION = re.compile(
    r"^[|` -]+(Typedef|Function|Var|Record|Enum|EnumConstant)Decl (.*)", re.MULTILINE
)


def declared(headers: str, *flags: str) -> set[str]:
    """The macros and the names at file scope. A tag starts with a colon."""
    source = "".join(f"#include <{header}.h>\n" for header in headers.split())

    def clang(*action: str) -> str:
        command = ["clang", "-D_GNU_SOURCE", *flags, *action, "-xc", "-"]
        return subprocess.check_output(command, input=source, text=True)

    names = set(re.findall(r"^#define (\w+)", clang("-E", "-dM"), re.MULTILINE))
    for found in DECLARATION.finditer(clang("-fsyntax-only", "-Xclang", "-ast-dump")):
        kind, rest = found.groups()
        words = rest.split(" '")[0].removesuffix(" definition").split()
        is_local = kind == "Var" and found[0].index("Var") > 2
        if words[-1].isidentifier() and words[-1] not in ("struct", "union") and not is_local:
            names.add(":" + words[-1] if kind in ("Record", "Enum") else words[-1])
    return {name for name in names if not name.lstrip(":").startswith("_")}


def write(file: str, comment: str, names: set[str]) -> None:
    lines = textwrap.wrap(
        comment + " update.py writes this file.", 100, initial_indent="# ", subsequent_indent="# "
    )
    (HERE / file).write_text("\n".join(lines + textwrap.wrap(" ".join(sorted(names)), 100)) + "\n")


shared = declared(SHIM)
posix = declared(f"{SHIM} {POSIX}") - shared
write(
    "posix.txt", "The names in the runtime's POSIX headers, less those that a shim has too.", posix
)

windows = declared(f"{SHIM} {WINDOWS}", "--target=x86_64-w64-mingw32", "-DWIN32_LEAN_AND_MEAN")
short = {name for name in windows - shared - posix if len(name.lstrip(":")) <= 10}
write(
    "windows.txt",
    "The further names in the runtime's Windows headers, up to 10 characters "
    "long. There are tens of thousands of longer ones, which other C is unlikely to have.",
    short,
)
