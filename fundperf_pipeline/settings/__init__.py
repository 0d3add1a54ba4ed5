"""fundperf.toml: optional, and every setting has a default."""

import re
import tomllib
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from fundperf_pipeline.errors import FundperfError, did_you_mean
from fundperf_pipeline.settings.files import FileRule
from fundperf_pipeline.settings.method import Method, NavErrorLimits
from fundperf_pipeline.settings.operation import Operation
from fundperf_pipeline.settings.publishing import Publishing
from fundperf_pipeline.settings.section import Section


class Settings(Section):
    method: Method = Method()
    nav_error_limits: NavErrorLimits = NavErrorLimits()
    operation: Operation = Operation()
    publish: Publishing = Publishing()
    files: tuple[FileRule, ...] = ()

    def rule_for(self, path: str) -> FileRule:
        """The merged rules for a file, given by its path under inbox/. A pattern with no folder matches its name."""
        merged: dict[str, Any] = {}
        for rule in self.files:
            pattern = rule.pattern.casefold().removeprefix("inbox/")
            if fnmatchcase((path if "/" in pattern else path.rpartition("/")[2]).casefold(), pattern):
                merged |= rule.model_dump(exclude_unset=True, exclude={"pattern"})
        return FileRule(**merged)


def section_models() -> dict[str, type[BaseModel]]:
    """Each table of the file, and the model of its keys."""
    return {
        name: (get_args(field.annotation) or (field.annotation,))[0] for name, field in Settings.model_fields.items()
    }


def load_settings(path: Path) -> Settings:
    if not path.is_file():
        return Settings()
    try:
        text = path.read_text(encoding="utf-8-sig")
        return Settings.model_validate(tomllib.loads(text))
    except UnicodeDecodeError:
        raise FundperfError(f"{path.name} is not UTF-8 text. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise FundperfError(f"{path.name} is not valid TOML: {error}") from None
    except ValidationError as error:
        raise FundperfError("\n".join(_describe(path.name, text, fault) for fault in error.errors())) from None


def _describe(file: str, text: str, fault: Any) -> str:
    keys = [part for part in fault["loc"] if isinstance(part, str)]
    found = re.search(rf"^[ \t\[]*{re.escape(keys[-1])}\b", text, re.MULTILINE)
    where = f"{file}, line {text.count(chr(10), 0, found.start()) + 1}" if found else file
    if fault["type"] != "extra_forbidden":
        return f"{where}: {'.'.join(keys)} = {fault['input']!r}: {fault['msg'].removeprefix('Value error, ')}."
    sections = section_models()
    home = next((name for name, model in sections.items() if keys[-1] in model.model_fields), None)
    known = sections[keys[0]].model_fields if len(keys) > 1 else sections
    hint = f" It belongs under [{home}]." if home else did_you_mean(keys[-1], known)
    return f"{where}: there is no setting {'.'.join(keys)}.{hint or ' There are: ' + ', '.join(known) + '.'}"
