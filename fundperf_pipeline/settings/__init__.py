"""fundperf.toml: optional, and every setting has a default."""

import re
import tomllib
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, Field, ValidationError, field_validator

from fundperf_pipeline.errors import FundperfError, SettingError, did_you_mean
from fundperf_pipeline.settings.desk import Desk
from fundperf_pipeline.settings.files import ENTRY, FileRule
from fundperf_pipeline.settings.method import NAME, HouseStandard, Method, NavErrorLimits
from fundperf_pipeline.settings.operation import Alerts, Exports, Operation
from fundperf_pipeline.settings.publishing import Publishing
from fundperf_pipeline.settings.section import Section
from fundperf_pipeline.settings.sources import Source


class Settings(Section):
    method: Method = Method()
    nav_error_limits: NavErrorLimits = NavErrorLimits()
    operation: Operation = Operation()
    publish: Publishing = Publishing()
    # These decide no figure and may hold passwords. Left out of every dump, they reach no warehouse or manifest.
    sources: tuple[Source, ...] = Field(default=(), exclude=True)
    exports: Exports = Field(default=Exports(), exclude=True)
    alerts: Alerts = Field(default=Alerts(), exclude=True)
    desk: Desk = Field(default=Desk(), exclude=True)
    standards: dict[str, HouseStandard] = Field(default={})
    files: tuple[FileRule, ...] = ()

    @field_validator("standards", mode="before")
    @classmethod
    def _are_names(cls, standards: Any) -> Any:
        names = list(standards) if isinstance(standards, dict) else []
        if not all(re.fullmatch(NAME, name) for name in names) or len({*map(str.lower, names)}) < len(names):
            raise ValueError("give each standard its own name of up to 30 letters (a to z), digits, _ and -")
        return standards

    @field_validator("sources")
    @classmethod
    def _have_own_folders(cls, sources: tuple[Source, ...]) -> tuple[Source, ...]:
        if len({source.folder.casefold() for source in sources}) < len(sources):
            raise ValueError("two sources of one feed would share a folder; give each its own name")
        return sources

    def rule_for(self, path: str) -> FileRule:
        """Merge the rules for a file, given by its path under inbox/. A pattern with no folder matches its name."""
        merged: dict[str, Any] = {}
        for rule in () if re.fullmatch(ENTRY, path) else self.files:
            pattern = rule.pattern.casefold().removeprefix("inbox/")
            if fnmatchcase((path if "/" in pattern else path.rpartition("/")[2]).casefold(), pattern):
                merged |= rule.model_dump(exclude_unset=True, exclude={"pattern"})
        return FileRule(**merged)


def section_models() -> dict[str, type[BaseModel]]:
    """Map each table of the file to the model of its keys."""
    kinds: dict[str, Any] = {
        name: (*get_args(field.annotation), field.annotation) for name, field in Settings.model_fields.items()
    }
    return {name: next(each for each in found if each not in (str, None)) for name, found in kinds.items()}


def load_settings(path: Path) -> Settings:
    if not path.is_file():
        return Settings()
    try:
        return Settings.model_validate(tomllib.loads(path.read_text(encoding="utf-8-sig")))
    except UnicodeDecodeError:
        raise FundperfError(f"{path.name} is not UTF-8 text. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise FundperfError(f"{path.name} is not valid TOML: {error}") from None
    except ValidationError as error:
        raise FundperfError("\n".join(str(_describe(fault).located(path)) for fault in error.errors())) from None


def _describe(fault: Any) -> SettingError:
    keys = [part for part in fault["loc"] if isinstance(part, str)]
    name, sections = ".".join(keys), section_models()
    if fault["type"] == "missing":
        return SettingError(keys, f"{name} is missing. {sections[keys[0]].model_fields[keys[-1]].description}.")
    if fault["type"] != "extra_forbidden":
        value = "" if Settings.model_fields[keys[0]].exclude else f" = {fault['input']!r}"
        return SettingError(keys, f"{name}{value}: {fault['msg'].removeprefix('Value error, ')}.")
    home = next((section for section, model in sections.items() if keys[-1] in model.model_fields), None)
    known = sections[keys[0]].model_fields if len(keys) > 1 else sections
    hint = f" It belongs under [{home}]." if home else did_you_mean(keys[-1], known)
    return SettingError(keys, f"there is no setting {name}.{hint or ' There are: ' + ', '.join(known) + '.'}")
