"""Reading text as people save it, and writing so that nothing is lost."""

import codecs
import re
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from femjoint import limits
from femjoint.errors import InputError, at_key

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def check_readable(path: Path) -> None:
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise InputError("it is not a file")
        path.open("rb").close()
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}") from None


def read_bytes(path: Path, most_megabytes: int | None = None) -> bytes:
    check_readable(path)
    try:
        if most_megabytes is not None and path.stat().st_size > most_megabytes * 1_000_000:
            raise InputError(f"{path}: is larger than {most_megabytes} MB, which is the limit")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from None


def _encoding(data: bytes) -> str:
    if marked := next((name for mark, name in _MARKS if data.startswith(mark)), None):
        return marked
    # Without a mark, UTF-16 shows in the zero half of every digit, space and line end.
    even, odd = (data[start:4096:2].count(0) for start in (0, 1))
    if max(even, odd) > max(4 * min(even, odd), len(data[:4096]) / 20):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _western(found: re.Match[str]) -> str:
    """A run of bytes beyond ASCII. A long one is no Western accent, so it is marked as unreadable."""
    data = found[0].encode("utf-8", "surrogateescape")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace") if len(data) < 4 else "\ufffd"


def decode(data: bytes, code_page: bool = False) -> str:
    """Text with plain line ends. With `code_page`, what is not Unicode is taken as Windows-1252."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if not code_page or encoding != "utf-8" or data.startswith(codecs.BOM_UTF8):
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            raise InputError(f"line {line} is not {encoding.upper()} text; save the file as UTF-8") from None
        # Windows code pages agree on digits and separators, so a wrong guess cannot change a number.
        text = re.sub(r"[^\0-\x7f\udca0]+|\udca0", _western, data.decode("utf-8", "surrogateescape"))
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path) -> str:
    data = read_bytes(path, limits.MODEL_MB)
    with at_key(path):
        return decode(data)


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """A scratch folder whose files move into `folder`, each atomically, only if all were written."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".femjoint-", dir=folder))
        try:
            yield scratch
            # Deepest first, so that an index never names a file that is not there yet.
            for path in sorted(scratch.rglob("*"), key=lambda path: -len(path.parts)):
                if path.is_file():
                    target = folder / path.relative_to(scratch)
                    target.parent.mkdir(parents=True, exist_ok=True)
                    path.replace(target)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror or error}") from None
